#include "assets/types.hpp"

#include <array>

#include "derfolio/assets/site.hpp"

namespace derfolio {
namespace {

template <Source::Kind kind>
std::shared_ptr<const Asset> read_site(const AssetInput& input) {
  return std::make_shared<Site>(input, kind);
}

/// A value of the key `type`, and what reads such an asset.
struct AssetType {
  const char* name;
  AssetReader* read;
};

constexpr std::array asset_types{
    AssetType{"wind", read_site<Source::Kind::wind>},
    AssetType{"pv", read_site<Source::Kind::pv>},
    AssetType{"hydro", read_site<Source::Kind::hydro>},
    AssetType{"battery", read_battery},
    AssetType{"chp", read_chp},
    AssetType{"ev_pool", read_ev_pool},
    AssetType{"p2h_pool", read_p2h_pool},
    AssetType{"household_pool", read_household_pool},
    AssetType{"dispatchable", read_dispatchable},
    AssetType{"solar_thermal", read_solar_thermal},
    AssetType{"demand", read_demand},
};

}  // namespace

std::shared_ptr<const Asset> read_asset(const AssetInput& input) {
  std::vector<std::string> names;
  names.reserve(asset_types.size());
  for (const AssetType& type : asset_types) names.emplace_back(type.name);
  return asset_types.at(input.table["type"].choice(names)).read(input);
}

}  // namespace derfolio
