#include "assets/basics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio {

SizeRange read_size_range(const Field& size, bool whole) {
  constexpr std::size_t largest = Size::largest;
  const auto amount = [&](const Field& field) {
    return whole ? static_cast<double>(field.count(0, largest))
                 : field.number({.low = 0, .high = largest});
  };
  if (!size) size.expected("a number, or { min = ..., max = ..., step = ... }");
  if (!size.is<Setting::Table>()) return {.min = amount(size), .max = amount(size)};

  size.allow({"min", "max", "step"});
  const SizeRange values{.min = amount(size["min"]),
                         .max = amount(size["max"]),
                         .step = whole ? static_cast<double>(size["step"].count(1, largest))
                                       : size["step"].number(range::positive)};
  if (values.max < values.min) size["max"].expected(fmt::format("at least min, {}", values.min));
  if ((values.max - values.min) / values.step > limits::sizes_per_range) {
    size["step"].expected(
        fmt::format("a step that gives at most {} sizes", limits::sizes_per_range));
  }
  return values;
}

std::vector<std::string> with_keys(std::vector<std::string> keys,
                                   const std::vector<std::string>& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

std::optional<std::string> first_given(const Field& table, const std::vector<std::string>& keys) {
  const auto key = std::ranges::find_if(keys, [&](const auto& name) { return bool(table[name]); });
  return key != keys.end() ? std::optional(*key) : std::nullopt;
}

Size& add_size(Asset::Basics& basics, const Field& table, Size size, const std::string& capex_key) {
  size.name = basics.name + "." + size.key;
  size.values = read_size_range(table[size.key], false);
  size.investment_eur = table[capex_key].number(range::not_negative, 0);
  size.lifetime_years = basics.sizes.front().lifetime_years;
  return basics.sizes.emplace_back(std::move(size));
}

Store steady_store(const std::string& name, const Store::Step& step, double edge,
                   std::size_t steps) {
  const double edge_mwh = std::lerp(step.low_mwh, step.high_mwh, edge);
  return {.name = name,
          .steps = std::vector(steps, step),
          .start_mwh = edge_mwh,
          .end_mwh = edge_mwh,
          .edge = edge};
}

void value_stored_energy(Store& store, Mwh reference, std::optional<EurPerMwh> price) {
  if (!price) return;
  // A heat pump stores several MWh of heat for each that it buys.
  const double bought_per_stored = 1 / std::max(1.0, store.steps.back().charge_efficiency);
  store.stored_energy = {reference, bought_per_stored * *price};
}

double read_keep(const AssetInput& input) {
  constexpr Range loss{.low = 0, .high = 1, .below_high = true};
  return std::pow(1 - input.table["loss_per_hour"].number(loss, 0), input.grid.step_hours());
}

Matrix one_level(const std::vector<double>& eur_per_mwh, StepRange steps) {
  Matrix cost(steps.count, 1);
  std::ranges::copy(steps.of(eur_per_mwh), cost.values().begin());
  return cost;
}

Serves read_serves(const Field& table) {
  if (!table["reserve"]) return serves_all;
  Serves serves{};
  for (const Field& item : table["reserve"].items()) serves.at(item.choice(service_names)) = true;
  return serves;
}

Asset::Basics read_basics(const Field& table, Sizing sizing, std::vector<std::string> own_keys,
                          const std::optional<SizeRange>& usual_size) {
  const bool pool = sizing == Sizing::units;
  const std::string size_key = pool ? "units" : "size_mw";
  const std::string capex_key = pool ? "capex_eur_per_unit" : "capex_eur_per_mw";
  const std::string opex_key = pool ? "opex_eur_per_unit_year" : "opex_eur_per_mw_year";
  own_keys.insert(own_keys.begin(),
                  {"type", size_key, capex_key, opex_key, "lifetime_years", "bus"});
  table.allow(own_keys);

  Size size{.name = table.key(),
            .key = size_key,
            .unit = pool ? "units" : "MW",
            .values = usual_size && !table[size_key] ? *usual_size
                                                     : read_size_range(table[size_key], pool),
            .investment_eur = table[capex_key].number(range::not_negative, 0),
            .opex_eur_per_year = table[opex_key].number(range::not_negative, 0),
            .lifetime_years = table["lifetime_years"].number({.low = 0.1, .high = 200}, 20)};
  return {
      .name = table.key(), .type = lower_case(table["type"].text()), .sizes = {std::move(size)}};
}

}  // namespace derfolio
