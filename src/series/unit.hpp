#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace derfolio::series {

struct Unit {
  enum class Kind { price, foreign_price, power, energy, share, other };

  std::string name;
  Kind kind = Kind::other;
  /// To EUR/MWh, MW, MWh or a fraction.
  double factor = 1;
};

/// The unit that a heading states, as in `Wind [MW]`, `price_eur_per_mwh` or `Prices in €/MWh`.
std::optional<Unit> unit_in(std::string_view heading);

/// Whether a cell holds a unit, or a stand-in for one, and nothing else.
bool is_bare_unit(std::string_view cell);

}  // namespace derfolio::series
