#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/sections.hpp"

namespace derfolio {
namespace {

Trend read_trend(std::string name, const Field& field, std::size_t years) {
  Trend trend{std::move(name), {}};
  if (field.is<Setting::List>()) {
    trend.factors = field.numbers({.low = 0, .high = 100});
    if (trend.factors.empty() || trend.factors.size() > years)
      field.expected(fmt::format(
          "a yearly rate, or a list of 1 to {} factors, one for each of finance.years", years));
    trend.factors.resize(years, double(trend.factors.back()));
    return trend;
  }
  const double rate = field.number({.low = -1, .high = 0.5}, 0);
  for (std::size_t year = 0; year < years; ++year)
    trend.factors.push_back(std::pow(1 + rate, static_cast<double>(year)));
  return trend;
}

std::vector<Trend> read_trends(const Field& table, const Study& study, std::size_t years) {
  const std::vector<std::string> keys{"price_level", "daily_spread", "imbalance_spread", "fuel",
                                      "capacity"};
  table.allow(keys);
  std::vector<Trend> trends;
  for (const std::string& key : std::span(keys).first(first_capacity_trend))
    trends.push_back(read_trend(key, table[key], years));

  const Field capacity = table["capacity"];
  std::vector<std::string> markets;
  for (const CapacityMarket& market : study.market.capacity) markets.push_back(market.name);
  const bool by_market = capacity.is<Setting::Table>();
  if (by_market) {
    capacity.allow(markets);
  } else if (markets.empty()) {
    read_trend("capacity", capacity, years);  // It has no effect, but must be right.
  }
  for (const std::string& name : markets)
    trends.push_back(read_trend("capacity." + name, by_market ? capacity[name] : capacity, years));
  return trends;
}

}  // namespace

FinanceSettings read_finance(const Field& table, const Study& study) {
  table.allow({"years", "tax_credit", "tax_credit_years", "inflation", "tax_rate",
               "depreciation_years", "debt_share", "debt_rate", "debt_years", "trends"});
  FinanceSettings finance;
  finance.years = table["years"].count(1, 100, finance.years);
  finance.tax_credit = table["tax_credit"].number(range::share, finance.tax_credit);
  finance.tax_credit_years =
      table["tax_credit_years"].count(1, finance.years, finance.tax_credit_years);
  finance.inflation = table["inflation"].number({.low = -0.2, .high = 0.5}, 0);
  finance.tax_rate = table["tax_rate"].number({.low = 0, .high = 1, .below_high = true}, 0);
  finance.depreciation_years = table["depreciation_years"].optional_number({.low = 1, .high = 200});
  finance.debt_share = table["debt_share"].number(range::share, 0);
  finance.debt_rate = table["debt_rate"].number(range::share, study.interest_rate);
  finance.debt_years = table["debt_years"].count(1, finance.years, finance.years);
  finance.trends = read_trends(table["trends"], study, finance.years);
  return finance;
}

Fade read_fade(const Field& table, const Asset& asset) {
  const bool is_battery = asset.type() == "battery";
  if (!is_battery && dynamic_cast<const Site*>(&asset) == nullptr) return {};
  Fade fade{.per_year = table["fade_per_year"].number({.low = 0, .high = 0.5}, 0)};
  if (!is_battery) return fade;
  fade.per_cycle = table["fade_per_cycle"].number({.low = 0, .high = 0.01}, 0);
  fade.end_of_life = table["end_of_life"].number({.low = 0, .high = 0.99}, 0.7);
  return fade;
}

bool Study::changes_over_life() const {
  const auto moves = [](const Trend& trend) {
    return std::ranges::any_of(trend.factors, [](double factor) { return factor != 1; });
  };
  return std::ranges::any_of(finance.trends, moves) ||
         std::ranges::any_of(holdings, [](const AssetSlot& slot) { return slot.fade.any(); });
}

bool Study::ranks_by_npv() const {
  return search.objective == Objective::npv ||
         std::ranges::count(search.criteria, Criterion::npv) > 0;
}

bool Study::has_linear_npv() const {
  const auto wears_out = [](const AssetSlot& slot) {
    return slot.asset->lifetime_discharge_mwh(std::vector(slot.asset->sizes().size(), 1.0))
        .has_value();
  };
  return finance.tax_rate == 0 && !changes_over_life() && std::ranges::none_of(holdings, wears_out);
}

}  // namespace derfolio
