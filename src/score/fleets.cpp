#include "derfolio/score/fleets.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/random.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/study/portfolio.hpp"
#include "score/muted.hpp"

namespace derfolio {
namespace {

template <class Items, class Weight>
std::size_t pick(Random& random, const Items& items, Weight weight) {
  std::vector<double> running{0};
  for (const auto& item : items) running.push_back(running.back() + std::invoke(weight, item));
  const auto above = std::ranges::upper_bound(running, random.uniform() * running.back());
  return std::min(static_cast<std::size_t>(above - running.begin()), items.size()) - 1;
}

double total_mw_of(const Study& study, const Portfolio& portfolio) {
  return study.fleets.total_mw.value_or(sum(without_flexibility(study, portfolio)));
}

Portfolio with_plants(const Study& study, Portfolio portfolio, const std::vector<Plant>& plants) {
  add_scaled(portfolio, -1, without_flexibility(study, portfolio));
  for (const Plant& plant : plants)
    portfolio[study.holdings[plant.slot].first_size] += plant.size_mw;
  return portfolio;
}

Statement run_fleet(const Evaluator& evaluator, const Portfolio& portfolio, Monitor& monitor) {
  const Study& study = evaluator.study();
  const auto run = [&](const Portfolio& sizes, const Request& request) {
    return statement_of(study, sizes, evaluator.run(sizes, request, "", monitor));
  };
  Statement statement = run(portfolio, {.accounts = true});
  const Portfolio sites = without_flexibility(study, portfolio);
  const double gain =
      sites == portfolio ? 0 : statement["profit_eur"].mean - run(sites, {})["profit_eur"].mean;
  statement.lines.insert(statement.lines.begin() + 1, {"gain_eur", "EUR/year", gain});
  return statement;
}

bool is_precise(const Statement& statement, const FleetSettings& settings) {
  return std::ranges::all_of(settings.figures, [&](const std::string& name) {
    const StatementLine& line = statement[name];
    return line.standard_error && *line.standard_error <= settings.tolerance * std::abs(line.mean);
  });
}

}  // namespace

std::vector<Plant> draw_plants(const Study& study, double total_mw, std::size_t number) {
  const FleetSettings& settings = study.fleets;
  Random random(study.seed, "fleet", number);
  std::vector<Plant> plants;
  double open_mw = total_mw;
  while (open_mw > 0) {
    const auto& technology =
        settings
            .technologies[pick(random, settings.technologies, &FleetSettings::Technology::weight)];
    const std::size_t size_class = pick(random, technology.classes, std::identity());
    const double kw = std::lerp(settings.class_edges_kw[size_class],
                                settings.class_edges_kw[size_class + 1], random.uniform());
    const std::size_t profile = pick(random, study.holdings, [&](const AssetSlot& slot) {
      return slot.site() != nullptr && slot.site()->source().kind == technology.kind ? 1.0 : 0.0;
    });
    plants.push_back({profile, std::min(open_mw, mega_per_kilo * kw)});
    open_mw -= plants.back().size_mw;
  }
  return plants;
}

void check_fleets(const Study& study, const Portfolio& portfolio) {
  if (study.fleets.technologies.empty()) {
    throw InputError(
        "--fleets: plants take their profiles from the study's sites. Add an asset of the type pv, "
        "wind or hydro, with a weight above 0 under [fleets].");
  }
  const double total_mw = total_mw_of(study, portfolio);
  if (total_mw <= 0) throw InputError("--fleets: the sites add up to 0 MW. Set fleets.total_mw.");
  if (total_mw > mega_per_kilo * study.fleets.class_edges_kw.front() * limits::plants) {
    throw InputError(
        fmt::format("--fleets: {} MW could take more than the limit of {} plants. Lower "
                    "fleets.total_mw, or raise fleets.class_edges_kw.",
                    total_mw, limits::plants));
  }
}

FleetSample sample_fleets(const Evaluator& evaluator, const Portfolio& portfolio,
                          Monitor& monitor) {
  const Study& study = evaluator.study();
  const FleetSettings& settings = study.fleets;
  check_fleets(study, portfolio);
  FleetSample sample{.total_mw = total_mw_of(study, portfolio)};
  std::vector<Account> samples;
  Muted muted(monitor);
  // Fleets are counted in their order, so the size of a batch changes only the work that is wasted.
  const auto batch = 2 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
  while (sample.portfolios.size() < settings.max_count) {
    const std::size_t first = sample.portfolios.size();
    monitor.progress("Fleets",
                     static_cast<double>(first) / static_cast<double>(settings.max_count));
    std::vector<Portfolio> fleets(std::min(batch, settings.max_count - first));
    std::vector<Statement> statements(fleets.size());
    tbb::parallel_for(std::size_t{0}, fleets.size(), [&](std::size_t i) {
      fleets[i] = with_plants(study, portfolio, draw_plants(study, sample.total_mw, first + i));
      statements[i] = run_fleet(evaluator, fleets[i], muted);
    });
    for (std::size_t i = 0; i < fleets.size(); ++i) {
      sample.portfolios.push_back(fleets[i]);
      for (std::size_t k = 0; const StatementLine& line : statements[i].lines) {
        if (k == samples.size()) samples.push_back({line.name, line.unit});
        samples[k++].by_scenario.push_back(line.mean);
      }
      sample.statement = statement_of(samples);
      sample.converged =
          first + i + 1 >= settings.min_count && is_precise(sample.statement, settings);
      if (sample.converged) return sample;
    }
  }
  return sample;
}

}  // namespace derfolio
