// A profile's price is a constant in the program. So one optimum with each profile, and the other
// demands free to choose, tells the highest price at which it still beats the rest.
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"
#include "score/breakdowns.hpp"

namespace derfolio {
namespace {

/// A day's objective with one profile, and how far below its bound that is.
struct Optimum {
  double value_eur = -std::numeric_limits<double>::infinity();
  double gap_eur = 0;
};

/// By demand and profile. A demand without a choice has none.
using Optima = std::vector<std::vector<Optimum>>;

Optima optima_of(Problem program, const SolverSettings& settings, const Monitor& monitor) {
  const auto optimum_of = [&](const WindowSolution& solution) {
    const double value = objective(program, solution.schedule);
    return Optimum{value, std::max(0.0, solution.bound_eur - value)};
  };
  const WindowSolution free = solve(program, settings, monitor);
  Optima optima(program.fleet.demands.size());
  for (std::size_t d = 0; d < optima.size(); ++d) {
    Demand& demand = program.fleet.demands[d];
    if (demand.profiles.size() > 1) optima[d].resize(demand.profiles.size());
    for (std::size_t p = 0; p < optima[d].size(); ++p) {
      demand.chosen = p;
      try {
        const bool known = free.schedule.demands[d].weights[p] > 1 - 1e-6;
        optima[d][p] = optimum_of(known ? free : solve(program, settings, monitor));
      } catch (const Unmet&) {
        continue;  // No price makes it possible.
      }
    }
    demand.chosen.reset();
  }
  return optima;
}

/// Over the days on which both sides of a comparison have a schedule.
class DailyFigure {
 public:
  void add(double eur) {
    if (std::isfinite(eur)) days_.push_back(eur);
  }
  [[nodiscard]] double usual() const { return days_.empty() ? no_figure : mean(days_); }
  [[nodiscard]] double highest() const {
    return days_.empty() ? no_figure : std::ranges::max(days_);
  }

 private:
  std::vector<double> days_;
};

std::vector<double> profile_figures(const Demand& demand, std::size_t d, std::size_t p,
                                    std::span<const Optima> by_day,
                                    std::span<const WindowResult> windows) {
  const double price = demand.profiles[p].price_eur;
  DailyFigure chosen;
  DailyFigure payment;
  DailyFigure over_default;
  DailyFigure doubt;
  for (std::size_t w = 0; w < by_day.size(); ++w) {
    auto rivals = by_day[w][d];
    const Optimum own = std::exchange(rivals[p], {});
    const double gross_eur = own.value_eur + price;
    chosen.add(windows[w].position.profiles[d] == p ? 1 : 0);
    payment.add(gross_eur - std::ranges::max(rivals, {}, &Optimum::value_eur).value_eur);
    over_default.add(gross_eur - by_day[w][d][0].value_eur);
    doubt.add(std::ranges::max(by_day[w][d], {}, &Optimum::gap_eur).gap_eur);
  }
  return {price,
          chosen.usual(),
          payment.usual(),
          payment.highest(),
          p > 0 ? over_default.usual() : no_figure,
          doubt.usual()};
}

}  // namespace

Breakdown by_profile(const Evaluator& evaluator, const Portfolio& portfolio,
                     std::span<const WindowResult> windows, Monitor& monitor) {
  Breakdown table{"profiles",
                  "The demands' profiles, and the highest payment at which each is still chosen",
                  {{"price_eur", "Price", "EUR/day"},
                   {"chosen", "Days chosen", "1"},
                   {"highest_payment_eur", "Highest payment", "EUR/day"},
                   {"best_day_payment_eur", "On its best day", "EUR/day"},
                   {"over_default_eur", "Against the default", "EUR/day"},
                   {"gap_eur", "Solver's gap", "EUR/day"}}};
  const auto demands = evaluator.bidding_program(portfolio, 0).value().fleet.demands;
  const auto has_choice = [](const Demand& demand) { return demand.profiles.size() > 1; };
  if (std::ranges::none_of(demands, has_choice)) return table;

  std::vector<Optima> by_day(windows.size());
  std::atomic<double> done = 0;
  const auto compare = [&](std::size_t w) {
    by_day[w] = optima_of(evaluator.bidding_program(portfolio, w).value(), evaluator.study().solver,
                          monitor);
    monitor.progress("Pricing the profiles", done += 1 / static_cast<double>(by_day.size()));
  };
  tbb::parallel_for(std::size_t{0}, by_day.size(), compare, tbb::simple_partitioner());
  for (std::size_t d = 0; d < demands.size(); ++d) {
    for (std::size_t p = 0; p < by_day[0][d].size(); ++p) {
      table.rows.push_back({demands[d].name + "." + demands[d].profiles[p].name,
                            profile_figures(demands[d], d, p, by_day, windows)});
    }
  }
  return table;
}

}  // namespace derfolio
