#include "results/record_parts.hpp"

namespace derfolio {
namespace {

/// A store's name is the user's text, so the figures are named by value, not by path.
void record_statement(Archive& archive, const std::string& group, const Statement& statement) {
  const std::string unit = "as in " + group + "/unit";
  archive.put(group + "/name", pluck(statement.lines, &StatementLine::name), "text");
  archive.put(group + "/unit", pluck(statement.lines, &StatementLine::unit), "text");
  archive.put(group + "/value", pluck(statement.lines, &StatementLine::mean), unit);
  archive.put(group + "/standard_error", pluck(statement.lines, &StatementLine::standard_error),
              unit);
}

void record_backtest(Archive& archive, const std::string& group, const Backtest& backtest) {
  archive.put_scalar(group + "/profit_eur", backtest.profit_eur, "EUR/year");
  archive.put_scalar(group + "/roi", backtest.roi, "1");
  record_statement(archive, group + "/operation", backtest.statement);
}

void record_fleets(Archive& archive, const Study& study, const FleetSample& fleets) {
  Dataset::Numbers sizes;
  for (const Portfolio& fleet : fleets.portfolios)
    sizes.insert(sizes.end(), fleet.begin(), fleet.end());
  archive.put("/fleets/portfolio",
              {sizes, {fleets.portfolios.size(), study.sizes.size()}, "as in /sizes/unit"});
  archive.put_scalar("/fleets/total_mw", fleets.total_mw, "MW");
  archive.put_scalar("/fleets/converged", std::int64_t{fleets.converged ? 1 : 0}, "1");
  record_statement(archive, "/fleets/operation", fleets.statement);
}

void record_breakdown(Archive& archive, const Breakdown& table) {
  using Column = Breakdown::Column;
  const std::string group = "/tables/" + table.name;
  Dataset::Numbers values;
  for (const Breakdown::Row& row : table.rows)
    values.insert(values.end(), row.values.begin(), row.values.end());
  archive.put_scalar(group + "/title", table.title, "text");
  archive.put(group + "/row", pluck(table.rows, &Breakdown::Row::name), "text");
  archive.put(group + "/column", pluck(table.columns, &Column::name), "text");
  archive.put(group + "/label", pluck(table.columns, &Column::label), "text");
  archive.put(group + "/unit", pluck(table.columns, &Column::unit), "text");
  archive.put(group + "/value",
              {values, {table.rows.size(), table.columns.size()}, "as in " + group + "/unit"});
}

}  // namespace

void record_operation(Archive& archive, const Outcome& outcome) {
  const Details& details = outcome.details.value();
  record_statement(archive, "/best/operation", details.statement);
  for (const Breakdown& table : details.breakdowns) record_breakdown(archive, table);
  if (!details.breakdowns.empty())
    archive.put("/tables/names", pluck(details.breakdowns, &Breakdown::name), "text");
  if (details.fleets) record_fleets(archive, outcome.study, *details.fleets);
  if (!details.baseline_backtest) return;
  const auto all =
      pluck(outcome.finalists, [](const Finalist& one) { return one.backtest.value(); });
  archive.put("/finalists/backtest/profit_eur", pluck(all, &Backtest::profit_eur), "EUR/year");
  archive.put("/finalists/backtest/roi", pluck(all, &Backtest::roi), "1");
  record_backtest(archive, "/best/backtest", all.front());
  record_backtest(archive, "/baseline/backtest", *details.baseline_backtest);
}

}  // namespace derfolio
