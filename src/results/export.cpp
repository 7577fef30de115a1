#include "derfolio/results/export.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include <cmath>
#include "derfolio/score/evaluation.hpp"
#include "derfolio/score/recommendation.hpp"
#include "results/stored.hpp"

namespace derfolio {
namespace {

std::vector<std::pair<std::string, std::vector<double>>> household_columns(const Archive& result,
                                                                           std::size_t rows) {
  std::vector<std::pair<std::string, std::vector<double>>> columns;
  if (!result.has("/household_pools")) return columns;
  const auto& pools = result.texts("/household_pools");
  for (std::size_t i = 0; i < pools.size(); ++i) {
    for (const HouseholdFigure& figure : household_figures) {
      const auto path = fmt::format("/evaluations/households/{}", figure.name);
      if (figure.value == &HouseholdFigures::grid_feed_in_kwh && !result.has(path))
        continue;  // The result is older than it.
      const auto& all = result.numbers(path, rows * pools.size());
      columns.emplace_back(fmt::format("{}.{}", pools[i], figure.name), std::vector<double>(rows));
      for (std::size_t row = 0; row < rows; ++row)
        columns.back().second[row] = all[row * pools.size() + i];
    }
  }
  return columns;
}

std::string portfolios_csv(const Archive& result, const Dataset::Integers& rows, CsvStyle style) {
  const auto& sizes = result.texts("/sizes/name");
  const StoredTable portfolios(result, "/evaluations/portfolio");
  std::vector<std::string> heads = sizes;
  std::vector<std::size_t> swept_keys;
  std::optional<StoredTable> sweep;
  if (result.has("/sweep/names")) {
    sweep.emplace(result, "/sweep/values");
    const auto& names = result.texts("/sweep/names");
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (std::ranges::count(sizes, names[i]) > 0) continue;
      heads.push_back(names[i]);
      swept_keys.push_back(i);
    }
  }
  std::vector<std::span<const double>> columns;
  const auto add_column = [&](const std::string& name) {
    heads.push_back(name);
    columns.emplace_back(result.numbers("/evaluations/" + name, portfolios.rows()));
  };
  for (const Figure& figure : figures) add_column(figure.name);
  add_column("operating_result_bound_eur");
  for (const std::string name : {"npv_eur", "worst_year_eur"}) {
    if (result.has("/evaluations/" + name)) add_column(name);
  }

  const auto households = household_columns(result, portfolios.rows());
  for (const auto& [name, values] : households) {
    heads.push_back(name);
    columns.emplace_back(values);
  }

  // Only a search leaves portfolios unrounded.
  std::vector<double> relaxed;
  if (result.has("/search/mode") && result.has("/evaluations/relaxed")) {
    for (const std::int64_t flag : result.integers("/evaluations/relaxed", portfolios.rows()))
      relaxed.push_back(static_cast<double>(flag));
    heads.emplace_back("relaxed");
    columns.emplace_back(relaxed);
  }

  // An asset may bear the name of a figure.
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (heads[i] == "row" || std::ranges::count(heads, heads[i]) > 1) heads[i] += ".size";
  }

  CsvWriter csv(style);
  csv.text("row").texts(heads).end_row();
  for (const std::int64_t number : rows) {
    const auto row = static_cast<std::size_t>(number);
    csv.number(static_cast<double>(row)).numbers(portfolios.row(row));
    for (const std::size_t key : swept_keys) csv.number(sweep.value().row(row)[key]);
    for (const auto column : columns) csv.number(column[row]);
    csv.end_row();
  }
  return csv.str();
}

std::string cash_flows_csv(const Archive& result, CsvStyle style) {
  std::vector<std::string> parts{"investment_eur", "replacement_eur", "operating_eur",
                                 "tax_credit_eur", "residual_eur",    "cash_flow_eur"};
  if (result.has("/finance/tax_rate")) {
    parts.insert(parts.end(),
                 {"depreciation_eur", "taxable_eur", "carried_loss_eur", "tax_eur", "interest_eur",
                  "principal_eur", "equity_taxable_eur", "equity_carried_loss_eur",
                  "equity_tax_eur", "equity_cash_flow_eur"});
  }
  const std::size_t years = result.numbers("/finance/portfolio/cash_flow_eur").size();
  CsvWriter csv(style);
  csv.text("case")
      .text("year")
      .texts(parts)
      .text("discount_factor")
      .text("present_value_eur")
      .end_row();
  for (const auto& [name, group] :
       {std::pair<const char*, std::string>("portfolio", "/finance/portfolio/"),
        {"flexibility", "/finance/flexibility/"},
        {"backtest_portfolio", "/finance/backtest/portfolio/"},
        {"backtest_flexibility", "/finance/backtest/flexibility/"},
        {"recommendation", "/recommendation/finance/"}}) {
    for (std::size_t year = 0; year < years && result.has(group + "cash_flow_eur"); ++year) {
      csv.text(name).number(static_cast<double>(year));
      for (const std::string& part : parts) csv.number(result.numbers(group + part, years)[year]);
      const double discount =
          std::pow(1 + result.number("/study/interest_rate"), -static_cast<double>(year));
      csv.number(discount)
          .number(discount * result.numbers(group + "cash_flow_eur")[year])
          .end_row();
    }
  }
  return csv.str();
}

std::string years_csv(const Archive& result, CsvStyle style) {
  const std::vector<std::string> parts{"expected_profit_eur", "gain_eur", "backtest_profit_eur",
                                       "backtest_gain_eur"};
  CsvWriter csv(style);
  csv.text("case").text("start").texts(parts).end_row();
  for (const auto& [name, group] : {std::pair<const char*, std::string>("best", "/by_year/"),
                                    {"recommendation", "/recommendation/by_year/"}}) {
    if (!result.has(group + "start")) continue;
    const auto& starts = result.texts(group + "start");
    for (std::size_t j = 0; j < starts.size(); ++j) {
      csv.text(name).text(starts[j]);
      for (const std::string& part : parts)
        csv.number(result.numbers(group + part, starts.size())[j]);
      csv.end_row();
    }
  }
  return csv.str();
}

std::string operation_csv(const Archive& result, CsvStyle style) {
  CsvWriter csv(style);
  csv.text("case").text("figure").text("unit").text("value").text("standard_error").end_row();
  for (const auto& [name, group] : {std::pair("in_sample", "/best"),
                                    {"backtest", "/best/backtest"},
                                    {"baseline_backtest", "/baseline/backtest"},
                                    {"fleets", "/fleets"}}) {
    const auto path = [&, group = group](const char* field) {
      return fmt::format("{}/operation/{}", group, field);
    };
    if (!result.has(path("name"))) continue;
    const auto& lines = result.texts(path("name"));
    for (std::size_t i = 0; i < lines.size(); ++i) {
      csv.text(name).text(lines[i]).text(result.texts(path("unit"), lines.size())[i]);
      for (const char* field : {"value", "standard_error"})
        csv.number(result.numbers(path(field), lines.size())[i]);
      csv.end_row();
    }
  }
  return csv.str();
}

/// An asset may bear the name of a figure.
std::vector<std::string> sizes_and(const std::vector<std::string>& figure_names,
                                   const Archive& result) {
  std::vector<std::string> heads = result.texts("/sizes/name");
  for (std::string& head : heads) {
    if (head == "row" || std::ranges::count(figure_names, head) > 0) head += ".size";
  }
  heads.insert(heads.end(), figure_names.begin(), figure_names.end());
  return heads;
}

std::string recommendation_csv(const Archive& result, CsvStyle style) {
  const std::string group = "/recommendation/";
  const std::vector<std::string> texts{"verdict", "basis"};
  const std::vector<std::string> numbers{
      "gain_eur", "capex_annual_eur", "investment_eur", "npv_eur", "irr", "payback_years"};
  std::vector heads = texts;
  heads.insert(heads.end(), numbers.begin(), numbers.end());
  heads.insert(heads.end(), {"gain_low_eur", "gain_high_eur"});
  CsvWriter csv(style);
  csv.texts(sizes_and(heads, result)).end_row();
  csv.numbers(result.numbers(group + "portfolio", result.texts("/sizes/name").size()));
  for (const std::string& name : texts) csv.text(result.text(group + name));
  for (const std::string& name : numbers) csv.number(result.number(group + name));
  csv.numbers(result.numbers(group + "gain_interval_eur", 2)).end_row();
  return csv.str();
}

std::string candidates_csv(const Archive& result, CsvStyle style) {
  const std::string group = "/recommendation/candidates/";
  const StoredTable portfolios(result, group + "portfolio");
  std::vector<std::string> names;
  for (const CandidateFigure& figure : candidate_figures) names.emplace_back(figure.name);
  CsvWriter csv(style);
  csv.text("row").texts(sizes_and(names, result)).end_row();
  for (std::size_t row = 0; row < portfolios.rows(); ++row) {
    csv.number(static_cast<double>(row)).numbers(portfolios.row(row));
    for (const std::string& name : names)
      csv.number(result.numbers(group + name, portfolios.rows())[row]);
    csv.end_row();
  }
  return csv.str();
}

void add_breakdowns(const Archive& result, CsvStyle style, std::vector<TextFile>& files) {
  for (const std::string& name : result.texts("/tables/names")) {
    if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") != std::string::npos)
      result.refuse("/tables/names");
    const std::string group = "/tables/" + name;
    const StoredTable values(result, group + "/value");
    const auto& rows = result.texts(group + "/row", values.rows());
    CsvWriter csv(style);
    csv.text("name").texts(result.texts(group + "/column", values.cols())).end_row();
    for (std::size_t i = 0; i < rows.size(); ++i)
      csv.text(rows[i]).numbers(values.row(i)).end_row();
    files.push_back({name + ".csv", csv.str()});
  }
}

void add_schedules(const Archive& result, CsvStyle style, std::vector<TextFile>& files) {
  const auto& bids = result.numbers("/best/bid_mw");
  const auto tracks = stored_tracks(result);
  std::vector<std::string> times;
  for (const std::int64_t seconds : result.integers("/best/time", bids.size())) {
    times.push_back(format_utc(Instant(std::chrono::seconds(seconds))));
  }
  CsvWriter bid_table(style);
  bid_table.text("time").text("bid_mw").end_row();
  for (std::size_t t = 0; t < bids.size(); ++t) bid_table.text(times[t]).flow(bids[t]).end_row();
  files.push_back({"bids.csv", bid_table.str()});

  CsvWriter csv(style);
  csv.text("time").text("scenario").text("bid_mw");
  for (const StoredTrack& track : tracks) csv.text(track.name);
  csv.end_row();
  for (std::size_t s = 0; s < tracks.front().values.cols(); ++s) {
    for (std::size_t t = 0; t < bids.size(); ++t) {
      csv.text(times[t]).number(static_cast<double>(s + 1)).flow(bids[t]);
      for (const StoredTrack& track : tracks) csv.flow(track.values.row(t)[s]);
      csv.end_row();
    }
  }
  files.push_back({"schedules.csv", csv.str()});
}

}  // namespace

std::vector<TextFile> export_tables(const Archive& result, CsvStyle style) {
  check_complete(result);
  Dataset::Integers all(result.numbers("/evaluations/fitness").size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<TextFile> files{
      {"evaluations.csv", portfolios_csv(result, all, style)},
      {"front.csv", portfolios_csv(result, result.integers("/front"), style)}};
  if (result.has("/finance/years"))
    files.push_back({"cash_flows.csv", cash_flows_csv(result, style)});
  if (result.has("/by_year/start")) files.push_back({"by_year.csv", years_csv(result, style)});
  if (result.has("/best/operation/name"))
    files.push_back({"operation.csv", operation_csv(result, style)});
  if (result.has("/recommendation/verdict")) {
    files.push_back({"recommendation.csv", recommendation_csv(result, style)});
    files.push_back({"candidates.csv", candidates_csv(result, style)});
  }
  if (result.has("/tables/names")) add_breakdowns(result, style, files);
  if (result.has("/best/bid_mw")) add_schedules(result, style, files);
  return files;
}

}  // namespace derfolio
