// Planned against earned.
#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"
#include "derfolio/score/breakdown.hpp"

namespace derfolio {
namespace {

/// Lays one figure out in the four columns that these tables share.
class Comparison {
 public:
  Comparison(PlannedAndEarned own, PlannedAndEarned base) : own_(own), base_(base) {}

  [[nodiscard]] std::vector<double> of(auto figure) const {
    const double planned = figure(own_.planned);
    const double earned = figure(own_.earned);
    return {planned, earned, planned - figure(base_.planned), earned - figure(base_.earned)};
  }

  static Breakdown table(const std::string& name, const std::string& title,
                         const std::string& unit) {
    return {"backtest_" + name,
            title,
            {{"planned_eur", "Planned", unit},
             {"earned_eur", "Earned", unit},
             {"planned_gain_eur", "Planned gain", unit},
             {"earned_gain_eur", "Earned gain", unit}}};
  }

  /// Adds what the rows leave of the profit, and the profit itself.
  void complete(Breakdown& table, const std::string& rest) const {
    const auto total = of([](const OperatingYear& year) { return year.profit_eur; });
    auto left = total;
    for (const Breakdown::Row& row : table.rows) add_scaled(left, -1, row.values);
    table.rows.insert(table.rows.end(), {{rest, left}, {"(total)", total}});
  }

 private:
  PlannedAndEarned own_;
  PlannedAndEarned base_;
};

/// A window counts for the date on which it starts, cut to so many characters.
Breakdown by_date(Breakdown table, const TimeGrid& grid, const Comparison& compare,
                  std::size_t characters) {
  for (std::size_t w = 0; w < grid.windows().size(); ++w) {
    const std::string date = format_date(grid.date(grid.windows()[w].first)).substr(0, characters);
    if (table.rows.empty() || table.rows.back().name != date)
      table.rows.push_back({date, std::vector<double>(table.columns.size())});
    add_scaled(table.rows.back().values, 1,
               compare.of([&](const OperatingYear& year) { return year.by_window_eur[w]; }));
  }
  return table;
}

Breakdown by_market(const Study& study, const Comparison& compare) {
  Breakdown table = Comparison::table("markets", "By market and cost", "EUR/year");
  for (const auto& item : ledger_items) {
    const std::string name = item.first;
    if (name.starts_with("capacity") && !study.market.capacity.empty()) continue;
    const auto values =
        compare.of([&](const OperatingYear& year) { return year.statement[name + "_eur"].mean; });
    if (std::ranges::any_of(values, [](double eur) { return eur != 0; }))
      table.rows.push_back({name, values});
  }
  for (const CapacityMarket& market : study.market.capacity) {
    const auto income = [&](const OperatingYear& year) {
      const StatementLine* line = year.statement.find(market.name + ".income_eur");
      return line != nullptr ? line->mean : 0;
    };
    table.rows.push_back({"capacity." + market.name, compare.of(income)});
  }
  compare.complete(table, "opex");
  return table;
}

Breakdown by_asset(const Study& study, const OperatingYear& earned, const Comparison& compare) {
  Breakdown table = Comparison::table(
      "assets",
      "By asset: its energy at the day-ahead price and its capacity, less its running costs",
      "EUR/year");
  for (const AssetSlot& slot : study.holdings) {
    const std::string& name = slot.asset->name();
    const auto of_asset = [&](const OperatingYear& year) {
      return year.by_asset_eur.contains(name) ? year.by_asset_eur.at(name) : 0;
    };
    if (earned.by_asset_eur.contains(name)) table.rows.push_back({name, compare.of(of_asset)});
  }
  compare.complete(table, "(sites, imbalance, reserve and fixed opex)");
  return table;
}

}  // namespace

std::vector<Breakdown> backtest_breakdowns(const Study& study, PlannedAndEarned own,
                                           PlannedAndEarned base) {
  const Comparison compare(own, base);
  return {by_date(Comparison::table("months", "By month", "EUR"), study.grid, compare, 7),
          by_market(study, compare), by_asset(study, own.earned, compare),
          by_date(Comparison::table("days", "By day", "EUR"), study.grid, compare, 10)};
}

}  // namespace derfolio
