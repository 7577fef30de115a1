#include "derfolio/market/capacity_market.hpp"

#include <algorithm>
#include <limits>

namespace derfolio {

CapacityProduct CapacityMarket::product(const Devices& devices, const TimeGrid& grid,
                                        StepRange steps) const {
  const std::size_t stores = devices.stores.size();
  CapacityProduct product{*this,
                          steps.of(forecast),
                          steps.of(energy_eur_per_mwh),
                          steps.of(expected.up),
                          steps.of(expected.down),
                          std::vector<char>(steps.count),
                          Matrix(steps.count, stores + devices.generators.size())};
  for (const StepRange& part : grid.blocks(steps, block)) product.starts_block[part.first] = 1;
  for (std::size_t i = 0; i < product.sold_mw.cols(); ++i) {
    if (std::ranges::count(
            assets, i < stores ? devices.stores[i].name : devices.generators[i - stores].name) == 0)
      continue;
    for (std::size_t t = 0; t < steps.count; ++t)
      product.sold_mw(t, i) = std::numeric_limits<double>::quiet_NaN();
  }
  return product;
}

}  // namespace derfolio
