#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/core/errors.hpp"
#include "derfolio/core/monitor.hpp"
#include "derfolio/model/problem.hpp"
#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// Who solves the relaxations.
enum class Engine {
  automatic,  ///< The kernel solves relaxations, and hands to CBC what it fails on.
  cbc,
};
inline const std::vector<std::string> engine_names{"auto", "cbc"};

/// How far a solver goes beyond the relaxation.
enum class Effort { relaxed, rounded, exact };
inline const std::vector<std::string> effort_names{"relaxed", "rounded", "exact"};

/// The study's `[solver]`.
struct SolverSettings {
  Engine engine = Engine::automatic;
  Effort effort = Effort::rounded;
  double gap = 0.001;
  std::size_t node_limit = 20'000;
  /// If only so many first steps will be run, rounding spends no further solve on the later ones.
  std::optional<std::size_t> steps_to_run = {};
  /// Finding out why a window has no schedule takes far longer than finding out that it has none.
  bool explains_unmet = true;
};

/// The duals of a window's relaxation.
struct ShadowPrices {
  Matrix balance_eur_per_mw;    ///< What one more MW in a step and scenario adds to the objective.
  std::vector<double> weights;  ///< What one more EUR in a scenario adds.
  /// Under a grid limit: the same as the balance, for a MW beyond the connection.
  Matrix outside_eur_per_mw = {};
  Matrix level_duals = {};  ///< By level equation and scenario: minus the worth of a MWh there.
  Matrix limit_duals = {};  ///< By limit of the program and scenario: what easing it adds.

  /// Where the bids and the imbalance are.
  [[nodiscard]] const Matrix& market_eur_per_mw() const {
    return outside_eur_per_mw.empty() ? balance_eur_per_mw : outside_eur_per_mw;
  }
  /// What one more MW of a step's bid adds. Tied bids share their gain evenly.
  [[nodiscard]] double bid_eur_per_mw(const Problem& problem, std::size_t step) const;
};

/// A schedule, with what is proven about it.
struct WindowSolution {
  Schedule schedule;
  ShadowPrices shadow_prices;
  double relaxed_bound_eur = 0;  ///< The dual value of the relaxation.
  /// The same, or lower where whole levels or branching prove it. Infinite if nothing is proven.
  double bound_eur = 0;
  bool fell_back = false;  ///< The kernel failed, and CBC took over.
  bool hit_node_limit = false;
};

/// No schedule keeps all limits of a window.
class Unmet : public InputError {
 public:
  Unmet(std::size_t step, const std::string& problem) : InputError(problem), step_(step) {}
  /// Where in the window it first fails.
  [[nodiscard]] std::size_t step() const { return step_; }

 private:
  std::size_t step_;
};

/// Depends on its arguments alone. Throws `Unmet`, `RunError` if CBC fails too, and `Interrupted`.
WindowSolution solve(const Problem& problem, const SolverSettings& settings,
                     const Monitor& monitor = Monitor::none());

/// The same by CBC's dive and branching alone, even where the kernel could solve it. Of optima that
/// tie, that picks a corner, where the kernel would pick their centre.
WindowSolution solve_on_cbc(const Problem& problem, const SolverSettings& settings,
                            const Monitor& monitor);

/// The window's program in MPS format: its relaxation for `Effort::relaxed`, else the MILP.
std::string to_mps(const Problem& problem, Effort effort);

}  // namespace derfolio
