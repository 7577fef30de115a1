#pragma once

#include <cstddef>
#include <string>

namespace derfolio {

inline constexpr double mega_per_kilo = 1e-3;

/// Evenly spaced values, from `min` up to at most `max`.
struct SizeRange {
  double min = 0;
  double max = 0;
  double step = 1;

  [[nodiscard]] std::size_t count() const;
  /// Free of binary noise: 0.3, not 0.30000000000000004.
  [[nodiscard]] double at(std::size_t index) const;
};

/// One dimension of an asset, such as a battery's power, with what one unit of it costs.
struct Size {
  static constexpr std::size_t largest = 100'000'000;

  std::string name;  ///< `ASSET` for the main size, else `ASSET.KEY`.
  std::string key;   ///< Such as `size_mw`.
  std::string unit;  ///< Such as `MW`, `MWh` or `units`.
  SizeRange values;
  double investment_eur = 0;
  double opex_eur_per_year = 0;
  double lifetime_years = 20;
  double replacement_share = 1;  ///< Of the investment, which is paid again when its life ends.
  std::string cost_unit = {};    ///< What its costs are per, if that is not its `unit`.

  [[nodiscard]] bool ranged() const { return values.count() > 1; }
  [[nodiscard]] bool whole() const { return unit == "units"; }
  /// Whether the value makes sense, inside the study's range or not.
  [[nodiscard]] bool can_be(double value) const;
  /// The same in words.
  [[nodiscard]] std::string allowed() const;
};

}  // namespace derfolio
