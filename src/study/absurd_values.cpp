#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "study/sections.hpp"

namespace derfolio {
namespace {

/// The values that a key has in practice, apart from 0, and the slip that leads to others.
struct Plausible {
  std::string_view key;
  double low;
  double high;
  std::string_view unit;
};

constexpr std::array plausible_values{
    Plausible{"capex_eur_per_mw", 3'000, 1e8, "EUR per MW, not per kW"},
    Plausible{"capex_eur_per_mwh", 500, 1e7, "EUR per MWh, not per kWh"},
    Plausible{"capex_eur_per_kw", 0, 30'000, "EUR per kW, not per MW"},
    Plausible{"capex_eur_per_kwh", 0, 30'000, "EUR per kWh, not per MWh"},
    Plausible{"battery_kw", 0, 200, "kW for one house"},
    Plausible{"battery_kwh", 0, 2'000, "kWh for one car"},
    Plausible{"power_kw", 0.1, 100'000, "kW for one unit"},
    Plausible{"size_mw", 0, 50'000, "MW"},
    Plausible{"fuel_eur_per_mwh", 0.5, 10'000, "EUR per MWh, not per kWh"},
    Plausible{"energy_eur_per_mwh", 2, 10'000, "EUR per MWh, not per kWh"},
    Plausible{"feed_in_eur_per_mwh", 1, 10'000, "EUR per MWh, not per kWh"},
};

void check_table(const Field& table, std::vector<std::string>& warnings) {
  for (const Field& member : table.members()) {
    const auto* rule = std::ranges::find(plausible_values, member.key(), &Plausible::key);
    if (rule == plausible_values.end()) continue;
    const Field field = member.is<Setting::Table>() ? member["max"] : member;
    if (!field.is<double>() && !field.is<std::int64_t>()) continue;
    const double value = field.number(range::any);
    if (value <= 0 || (value >= rule->low && value <= rule->high)) continue;
    warnings.push_back(fmt::format("{} = {} is absurdly {}. Check that it is in {}.", field.path(),
                                   value, value < rule->low ? "low" : "high", rule->unit));
  }
}

}  // namespace

std::vector<std::string> absurd_value_warnings(const Field& root) {
  std::vector<std::string> warnings;
  for (const Field& asset : root["assets"].members()) check_table(asset, warnings);
  check_table(root["tariff"], warnings);
  for (const Field& period : root["tariff"]["periods"].items()) check_table(period, warnings);
  return warnings;
}

}  // namespace derfolio
