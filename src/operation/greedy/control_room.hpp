#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/operation/strategy.hpp"
#include "operation/greedy/merit_order.hpp"
#include "operation/greedy/outlook.hpp"
#include "operation/greedy/reserve_desk.hpp"
#include "operation/greedy/store_course.hpp"

namespace derfolio::greedy {

/// Runs one portfolio step by step, in all scenarios side by side, and carries its stores from
/// window to window. Its arguments must outlive it.
class ControlRoom {
 public:
  ControlRoom(const ScenarioSet& scenario_set, const Outlook& outlook, const Portfolio& portfolio);

  /// Takes the windows in their order. `bids_mw` covers the study, or is empty for its own bids.
  Plan run_next(std::span<const double> bids_mw);

 private:
  /// What is the same in all scenarios of a step.
  struct Moment {
    std::size_t t;     ///< In the window.
    std::size_t step;  ///< In the study.
    const Outlook::Desks& desks;
    Band up = {};  ///< This and the next are the generators' alone.
    Band down = {};
    std::span<const double> excesses_at_closure_mwh = {};  ///< By store and scenario.
  };

  struct Level {
    double mw;
    double eur_per_hour;  ///< Of meeting the whole need.
  };

  void open_window(std::span<const double> bids_mw);
  void run_step(std::size_t t);
  Moment open_step(std::size_t t);
  /// Returns the power that is called, by service.
  std::array<double, 2> trade_reserve(const Moment& now, std::size_t s);
  void dispatch(const Moment& now, std::size_t s, std::array<double, 2> called_mw);
  void rank(const Moment& now, std::size_t s, bool up);
  void rank_store(const Moment& now, std::size_t s, std::size_t index, bool up);
  /// That of the first of these plants.
  [[nodiscard]] Level best_level(std::size_t t, std::span<const std::size_t> plants,
                                 Need need) const;
  [[nodiscard]] double imbalance_eur_per_mwh(const Moment& now, std::size_t s, bool up) const;

  const ScenarioSet* scenario_set_;
  const Outlook* outlook_;
  const Portfolio* portfolio_;
  double block_hours_;
  std::size_t window_ = 0;

  // Carried from window to window.
  Matrix levels_mwh_;  ///< By store and scenario.
  std::vector<double> usual_levels_mwh_;
  /// How far each store was above its usual level when a step began. The rows are a ring of the
  /// last steps, as far back as an auction closes.
  Matrix excesses_mwh_;
  std::vector<double> day_of_prices_;  ///< By scenario: the sum over the last 24 hours.

  // Of the window.
  Plan plan_;
  std::vector<StoreCourse> courses_;
  /// The generators that run at whole levels, cheapest first.
  std::vector<std::size_t> level_plants_;
  Matrix expected_error_mw_;

  // Of the step and scenario.
  std::vector<PowerRange> ranges_;
  std::vector<double> store_power_mw_;
  std::vector<double> site_power_mw_;  ///< By curtailment, and never above 0.
  MeritOrder raise_{1};
  MeritOrder lower_{-1};
};

}  // namespace derfolio::greedy
