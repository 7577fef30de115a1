#include "results/record_parts.hpp"

#include <fmt/format.h>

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

Statement statement_in(const Archive& archive, const std::string& group) {
  const auto& names = archive.texts(group + "/name");
  Statement statement;
  for (std::size_t i = 0; i < names.size(); ++i) {
    statement.lines.push_back({names[i], archive.texts(group + "/unit", names.size())[i],
                               archive.numbers(group + "/value", names.size())[i]});
  }
  return statement;
}

std::string checkpoint_group(std::size_t backtest) {
  return fmt::format("/checkpoint/backtests/{}", backtest);
}

/// Older results lack these figures, which follow from others to within rounding and leap days.
void read_use(const Archive& archive, const std::string& group, const Study& study,
              Backtest& backtest) {
  if (archive.has(group + "/stores")) {
    backtest.by_year_eur = archive.numbers(group + "/by_year_eur", study.years.size());
    const auto& stores = archive.texts(group + "/stores");
    for (std::size_t k = 0; k < stores.size(); ++k)
      backtest.discharged_mwh[stores[k]] =
          archive.numbers(group + "/discharged_mwh", stores.size())[k];
    return;
  }
  backtest.by_year_eur = by_year(study, backtest.by_window_eur);
  const auto& portfolio = archive.numbers(group + "/portfolio");
  for (const AssetSlot& slot : study.holdings) {
    if (const auto* cycles = backtest.statement.find(slot.asset->name() + ".cycles"))
      backtest.discharged_mwh[slot.asset->name()] =
          cycles->mean * slot.asset->mwh_per_cycle(slot.sizes_in(portfolio));
  }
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

void record_backtests(Archive& archive, const std::map<Portfolio, Backtest>& backtests) {
  for (std::size_t i = 0; const auto& [portfolio, backtest] : backtests) {
    const std::string group = checkpoint_group(i++);
    record_backtest(archive, group, backtest);
    archive.put(group + "/portfolio", portfolio, "as in /sizes/unit");
    archive.put_scalar(group + "/windows_without_schedule",
                       static_cast<std::int64_t>(backtest.windows_without_schedule), "windows");
    archive.put(group + "/by_window_eur", backtest.by_window_eur, "EUR");
    archive.put(group + "/life_years", backtest.life_years, "years");
    archive.put(group + "/by_year_eur", backtest.by_year_eur, "EUR/year");
    archive.put(group + "/stores",
                pluck(backtest.discharged_mwh, [](const auto& one) { return one.first; }), "text");
    archive.put(group + "/discharged_mwh",
                pluck(backtest.discharged_mwh, [](const auto& one) { return one.second; }),
                "MWh/year");
    archive.put(group + "/assets",
                pluck(backtest.by_asset_eur, [](const auto& one) { return one.first; }), "text");
    archive.put(group + "/by_asset_eur",
                pluck(backtest.by_asset_eur, [](const auto& one) { return one.second; }),
                "EUR/year");
  }
}

std::map<Portfolio, Backtest> backtests_of(const Archive& archive, const Study& study) {
  std::map<Portfolio, Backtest> backtests;
  for (std::size_t i = 0; archive.has(checkpoint_group(i) + "/portfolio"); ++i) {
    const std::string group = checkpoint_group(i);
    Backtest& backtest = backtests[archive.numbers(group + "/portfolio", study.sizes.size())] = {
        .profit_eur = archive.number(group + "/profit_eur"),
        .roi = archive.number(group + "/roi"),
        .statement = statement_in(archive, group + "/operation"),
        .windows_without_schedule =
            static_cast<std::size_t>(archive.integer(group + "/windows_without_schedule")),
        .by_window_eur = archive.numbers(group + "/by_window_eur", study.grid.windows().size()),
        .life_years = archive.numbers(group + "/life_years", study.sizes.size())};
    const auto& assets = archive.texts(group + "/assets");
    for (std::size_t k = 0; k < assets.size(); ++k)
      backtest.by_asset_eur[assets[k]] = archive.numbers(group + "/by_asset_eur", assets.size())[k];
    read_use(archive, group, study, backtest);
  }
  return backtests;
}

void record_operation(Archive& archive, const Outcome& outcome) {
  const Details& details = outcome.details.value();
  record_statement(archive, "/best/operation", details.statement);
  auto tables = details.breakdowns;
  tables.insert(tables.end(), details.backtest_breakdowns.begin(),
                details.backtest_breakdowns.end());
  tables.insert(tables.end(), details.lifetime_breakdowns.begin(),
                details.lifetime_breakdowns.end());
  for (const Breakdown& table : tables) record_breakdown(archive, table);
  if (!tables.empty()) archive.put("/tables/names", pluck(tables, &Breakdown::name), "text");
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
