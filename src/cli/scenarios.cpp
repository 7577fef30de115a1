#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/summary.hpp"
#include "derfolio/core/files.hpp"
#include "derfolio/core/text.hpp"
#include "derfolio/results/csv.hpp"
#include "derfolio/results/json.hpp"
#include "derfolio/workflow/session.hpp"

namespace derfolio::cli {
namespace {

constexpr const char* forecast_file = "price_forecast.csv";

/// A name can neither leave the folder nor take another's file, even where case is ignored.
std::vector<std::string> file_names(const std::vector<const Source*>& sources) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  if (sources.front()->fitted) taken.insert(forecast_file);
  for (const Source* source : sources) {
    std::string stem = source->name.substr(0, 200);
    for (char& letter : stem) {
      if (std::string_view(R"(/\:*?"<>|[])").find(letter) != std::string_view::npos) letter = '_';
    }
    if (stem.starts_with('.') || stem.starts_with('-')) stem.front() = '_';
    std::string name = stem + ".csv";
    for (int copy = 2; !taken.insert(lower_case(name)).second; ++copy) {
      name = fmt::format("{}_{}.csv", stem, copy);
    }
    names.push_back(name);
  }
  return names;
}

std::string fits_table(const Diagnostics& diagnostics, const std::vector<std::string>& files) {
  std::vector<Row> rows{{"Source", "File", "Method", "Model"}};
  for (std::size_t i = 0; i < files.size(); ++i) {
    const auto& source = diagnostics.sources[i];
    rows.push_back({source.name, files[i], source.method});
    if (!source.arma) continue;
    rows.back().push_back(fmt::format("ARMA({}, {}): ar = [{:.3f}], ma = [{:.3f}]",
                                      source.arma->ar.size(), source.arma->ma.size(),
                                      fmt::join(source.arma->ar, ", "),
                                      fmt::join(source.arma->ma, ", ")));
  }
  return format_table(rows, 4);
}

std::string errors_table(const Diagnostics& diagnostics) {
  std::vector<Row> rows{{"Errors", "Deviation", "measured", "Lag 1", "measured", "In 5-95 % band",
                         "by tercile of the forecast"}};
  for (const auto& source : diagnostics.sources) {
    const auto& measured = source.measured;
    rows.push_back({source.name, fmt::format("{:.4f}", source.generated.deviation),
                    measured ? fmt::format("{:.4f}", measured->deviation) : "",
                    fmt::format("{:.3f}", source.generated.autocorrelation),
                    measured ? fmt::format("{:.3f}", measured->autocorrelation) : ""});
    if (!source.coverage) continue;
    Row terciles;
    for (const double share : source.coverage->by_tercile) terciles.push_back(percent(share, 1));
    rows.back().insert(rows.back().end(), {percent(source.coverage->overall, 1), join(terciles)});
  }
  return format_table(rows);
}

std::string pairs_table(const Diagnostics& diagnostics) {
  std::vector<Row> rows{{"Pair", "", "Correlation", "measured"}};
  for (const auto& pair : diagnostics.pairs) {
    rows.push_back({pair.first, pair.second, fmt::format("{:.3f}", pair.generated),
                    fmt::format("{:.3f}", pair.measured)});
  }
  return diagnostics.pairs.empty() ? "" : "\n" + format_table(rows, 2);
}

std::string forecast_line(const Diagnostics& diagnostics) {
  const auto& skill = diagnostics.price_forecast;
  if (!skill) return "";
  return fmt::format(
      "\nThe price forecast, in {}, has a mean absolute error of {:.1f} EUR/MWh.\nThe naive one, "
      "the day before, has {:.1f}.\n",
      forecast_file, skill->mae_eur_per_mwh, skill->naive_mae_eur_per_mwh);
}

}  // namespace

void run_scenarios(const Options& options, Console& console) {
  const Study study = load_study(options.input, options.overrides);
  const auto files = file_names(study.sources());
  const Source& price = study.market.day_ahead;
  auto all_files = files;
  if (price.fitted) all_files.emplace_back(forecast_file);
  for (const std::string& file : all_files) {
    refuse_to_overwrite(study, options.output / file);
    check_writable(options.output / file, options);
  }
  const Session session(study, console);
  console.warn(session.warnings());

  const auto& scenarios = session.scenario_set().scenarios();
  std::vector<std::string> columns;
  for (std::size_t s = 1; s <= study.scenario_count; ++s) columns.push_back(fmt::format("s{}", s));
  for (std::size_t i = 0; i < files.size(); ++i) {
    write_file(options.output / files[i], series_csv(study.grid, columns, scenarios[i]));
  }
  if (price.fitted) {
    Matrix forecast(price.forecast.size(), 1);
    std::ranges::copy(price.forecast, forecast.values().begin());
    write_file(options.output / forecast_file,
               series_csv(study.grid, std::vector<std::string>{"forecast"}, forecast));
  }
  const Diagnostics diagnostics = diagnose(session.generator(), scenarios);
  console.print(options.json
                    ? to_json(diagnostics)
                    : fmt::format("{}\n{}\n{}{}{}", headline(study), fits_table(diagnostics, files),
                                  errors_table(diagnostics), pairs_table(diagnostics),
                                  forecast_line(diagnostics)));
}

}  // namespace derfolio::cli
