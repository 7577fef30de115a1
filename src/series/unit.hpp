#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace derfolio::series {

/// The unit of a column's values, with the factor that converts them.
struct Unit {
  /// The quantity that a unit measures. A foreign price is in a currency other than EUR.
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

/// The unit of power, energy or a price that a cell is, or ends with in brackets.
std::optional<Unit> unit_ending(std::string_view cell);

/// A number with a unit or a currency before or behind it, as in `-€5.20` or `3 kWh`.
struct Quantity {
  std::string number;
  std::string unit;
};

std::optional<Quantity> split_quantity(std::string_view cell);

/// The unit of a column whose cells all carry `in_cells`, and whose heading states `stated`.
std::optional<Unit> unit_of_quantities(const std::string& in_cells,
                                       const std::optional<Unit>& stated);

}  // namespace derfolio::series
