#include <fmt/format.h>

#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"
#include "derfolio/study/portfolio.hpp"
#include "results/dispatch.hpp"
#include "results/record_parts.hpp"

namespace derfolio {
namespace {

/// An asset's name is the user's text, so it is never part of a path. Its tracks are numbered.
std::string key_of(const std::string& track, std::vector<std::string>& assets) {
  const std::size_t dot = track.rfind('.');
  if (dot == std::string::npos) return track;
  if (assets.empty() || assets.back() != track.substr(0, dot))
    assets.push_back(track.substr(0, dot));
  return fmt::format("assets/{}/{}", assets.size() - 1, track.substr(dot + 1));
}

void record_dispatch(Archive& archive, const TimeGrid& grid, std::span<const Plan> plans) {
  const auto layout = tracks_of(plans.front());
  std::vector<Dataset::Numbers> columns(layout.size());
  Dataset::Numbers bids;
  for (const Plan& plan : plans) {
    bids.insert(bids.end(), plan.schedule.bid_mw.begin(), plan.schedule.bid_mw.end());
    const auto tracks = tracks_of(plan);
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      const auto values = tracks[i].values.values();
      columns[i].reserve(grid.steps() * plan.window.scenarios());
      columns[i].insert(columns[i].end(), values.begin(), values.end());
    }
  }
  archive.put("/best/bid_mw", bids, "MW");
  std::vector<std::string> assets;
  std::vector<std::string> keys;
  for (std::size_t i = 0; i < layout.size(); ++i) {
    keys.push_back(key_of(layout[i].name, assets));
    archive.put("/best/dispatch/" + keys.back(),
                {std::move(columns[i]), {grid.steps(), layout[i].values.cols()}, layout[i].unit});
  }
  archive.put("/best/dispatch/asset_names", assets, "text");
  archive.put("/best/dispatch/track_paths", keys, "text");
  archive.put("/best/dispatch/track_names", pluck(layout, &Track::name), "text");
}

void record_times(Archive& archive, const TimeGrid& grid) {
  Dataset::Integers times;
  Dataset::Integers first_steps;
  Dataset::Texts dates;
  for (std::size_t t = 0; t < grid.steps(); ++t) {
    times.push_back(grid.time(t).time_since_epoch().count());
    if (t > 0 && grid.date(t) == grid.date(t - 1)) continue;
    first_steps.push_back(static_cast<std::int64_t>(t));
    dates.push_back(format_date(grid.date(t)));
  }
  archive.put("/best/time", times, "seconds since 1970-01-01T00:00:00Z");
  archive.put("/best/days/first_step", first_steps, "step");
  archive.put("/best/days/date", dates, "text");
}

void record_money(Archive& archive, const Study& study, const Portfolio& portfolio,
                  std::span<const Plan> plans) {
  const double opex = Costs(study, portfolio).opex_annual_eur;
  Ledger year;
  Dataset::Numbers by_window;
  std::vector yearly(study.scenario_count, -opex);
  for (std::size_t w = 0; const Plan& plan : plans) {
    const double per_year = study.per_year(w++);
    const auto books = ledgers(plan.window, plan.schedule);
    for (std::size_t s = 0; s < books.size(); ++s) {
      year.add(books[s], per_year / static_cast<double>(books.size()));
      by_window.push_back(books[s].total());
      yearly[s] += per_year * books[s].total();
    }
  }
  archive.put("/best/window_profits_eur", {by_window, {plans.size(), study.scenario_count}, "EUR"});
  archive.put("/best/yearly_profits_eur", yearly, "EUR/year");
  for (const auto& [part, item] : ledger_items) {
    archive.put_scalar(fmt::format("/best/money/{}_eur", part), year.*item, "EUR/year");
  }
  archive.put_scalar("/best/money/opex_eur", -opex, "EUR/year");
}

void record_diagnostics(Archive& archive, const Diagnostics& diagnostics) {
  using Fit = Diagnostics::OfSource;
  using Pair = Diagnostics::OfPair;
  const auto column = [&](const std::string& name, auto value, const std::string& unit) {
    archive.put("/scenarios/" + name, pluck(diagnostics.sources, value), unit);
  };
  const std::string own_unit = "EUR/MWh for the price, else 1";
  column("name", &Fit::name, "text");
  column("method", &Fit::method, "text");
  column(
      "model",
      [](const Fit& fit) {
        return fit.arma ? fmt::format("ARMA({}, {})", fit.arma->ar.size(), fit.arma->ma.size())
                        : "";
      },
      "text");
  column(
      "deviation", [](const Fit& fit) { return fit.generated.deviation; }, own_unit);
  column(
      "autocorrelation", [](const Fit& fit) { return fit.generated.autocorrelation; }, "1");
  column(
      "deviation_measured",
      [](const Fit& fit) { return fit.measured ? fit.measured->deviation : or_nan({}); }, own_unit);
  column(
      "autocorrelation_measured",
      [](const Fit& fit) { return fit.measured ? fit.measured->autocorrelation : or_nan({}); },
      "1");
  column(
      "coverage", [](const Fit& fit) { return fit.coverage ? fit.coverage->overall : or_nan({}); },
      "1");
  archive.put("/scenarios/pairs/first", pluck(diagnostics.pairs, &Pair::first), "text");
  archive.put("/scenarios/pairs/second", pluck(diagnostics.pairs, &Pair::second), "text");
  archive.put("/scenarios/pairs/generated", pluck(diagnostics.pairs, &Pair::generated), "1");
  archive.put("/scenarios/pairs/measured", pluck(diagnostics.pairs, &Pair::measured), "1");
}

}  // namespace

void record_series(Archive& archive, const Study& study, const Portfolio& portfolio,
                   const ReportSeries& showcase) {
  record_times(archive, study.grid);
  record_dispatch(archive, study.grid, showcase.plans);
  record_money(archive, study, portfolio, showcase.plans);
  record_diagnostics(archive, showcase.diagnostics);
  Dataset::Numbers lines;
  for (const auto& fan : showcase.fans)
    lines.insert(lines.end(), fan.lines.values().begin(), fan.lines.values().end());
  archive.put("/scenarios/fans/source", pluck(showcase.fans, &ReportSeries::Fan::source),
              "position in /scenarios/name");
  archive.put("/scenarios/fans/lines", {lines,
                                        {showcase.fans.size(), fan_lines, study.grid.steps()},
                                        "EUR/MWh for the price, else 1"});
}

}  // namespace derfolio
