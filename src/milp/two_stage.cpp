// The simplex method takes time with the square of the scenarios, and branching far more. So the
// scenarios are solved apart wherever that can be done:
//
// 1. Their optimal bases, at a first stage that is their mean, start the whole relaxation.
// 2. With the first stage held, each finds its own integers. The whole program then moves the rest.
// 3. With the first stage priced, each finds a bound of its own by cuts (Caroe and Schultz, "Dual
//    Decomposition in Stochastic Integer Programming").
#include "derfolio/milp/two_stage.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "derfolio/core/statistics.hpp"
#include "milp/scenario_program.hpp"
#include "milp/simplex.hpp"

namespace derfolio::milp {
namespace {

int as_int(std::size_t index) { return static_cast<int>(index); }

/// Holds the whole program in Clp, so that each solve starts from the last basis.
class TwoStageSolver {
 public:
  TwoStageSolver(const Program& program, const Stages& stages, const Monitor& monitor)
      : program_(&program),
        stages_(&stages),
        monitor_(&monitor),
        scenarios_(split(program, stages)) {
    load(program, solver_);
    solver_.setDblParam(OsiPrimalTolerance, fine_tolerance);
  }

  std::optional<Solution> relax() {
    start_from_scenarios();
    return solve_from_values(solver_, *monitor_);
  }

  std::optional<Decomposed> run(std::span<const Turn> turns, double gap) {
    const auto relaxation = relax();
    if (!relaxation) return {};
    const auto first_stage = round_first_stage(relaxation);
    if (!first_stage) return {};
    auto best = dive_by_scenario(first_stage->values, turns);
    if (!best) return {};
    double bound = relaxation->bound;
    if (bound - best->objective > gap * std::abs(best->objective))
      bound = std::min(bound, bound_by_scenario(relaxation->duals, *best, turns));
    best->bound = std::max(bound, best->objective);
    return Decomposed{*std::move(best), relaxation->bound};
  }

 private:
  void for_each_scenario(const auto& work) const {
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(std::size_t{0}, scenarios_.size(), work, tbb::simple_partitioner(), context);
  }

  /// The start need not be feasible.
  void start_from_scenarios() {
    std::deque<OsiClpSolverInterface> solvers(scenarios_.size());
    for_each_scenario([&](std::size_t s) {
      load(scenarios_[s].program, solvers[s]);
      solve_loaded(solvers[s], *monitor_);
    });
    ClpSimplex& whole = *solver_.getModelPtr();
    whole.allSlackBasis(true);
    const ScenarioProgram& first = scenarios_.front();
    for (int j = 0; j < as_int(first.copies); ++j) {
      double mean = 0;
      for (const auto& own : solvers)
        mean += own.getColSolution()[j] / static_cast<double>(solvers.size());
      const std::size_t place = first.variables[static_cast<std::size_t>(j)];
      mean = std::clamp(mean, program_->variables[place].low, program_->variables[place].high);
      for (auto& own : solvers) own.setColBounds(j, mean, mean);
      whole.primalColumnSolution()[place] = mean;
      whole.setColumnStatus(as_int(place), ClpSimplex::superBasic);
    }
    for_each_scenario([&](std::size_t s) { solvers[s].resolve(); });
    for (std::size_t s = 0; const ScenarioProgram& scenario : scenarios_) {
      const ClpSimplex& own = *solvers[s++].getModelPtr();
      for (std::size_t j = scenario.copies; j < scenario.variables.size(); ++j) {
        whole.setColumnStatus(as_int(scenario.variables[j]), own.getColumnStatus(as_int(j)));
        whole.primalColumnSolution()[scenario.variables[j]] = own.getColSolution()[j];
      }
      for (std::size_t i = 0; i < scenario.rows.size(); ++i)
        whole.setRowStatus(as_int(scenario.rows[i]), own.getRowStatus(as_int(i)));
    }
  }

  std::optional<Solution> resolve() {
    solver_.resolve();
    monitor_->throw_if_stopped();
    return solution_of(solver_);
  }

  void fix(std::size_t j, double at) { solver_.setColBounds(as_int(j), at, at); }

  /// Fixes the integers of the first stage, the largest fraction first.
  std::optional<Solution> round_first_stage(std::optional<Solution> solution) {
    while (solution) {
      std::optional<std::size_t> largest;
      const auto& values = solution->values;
      for (std::size_t j = 0; j < values.size(); ++j) {
        const bool is_open = program_->variables[j].integer && !stages_->scenario_of[j] &&
                             std::abs(values[j] - std::round(values[j])) > 1e-8;
        if (is_open && (!largest || values[j] > values[*largest])) largest = j;
      }
      if (!largest) break;
      fix(*largest, std::ceil(values[*largest]));
      solution = resolve();
    }
    return solution;
  }

  std::optional<Solution> dive_by_scenario(std::span<const double> first_stage,
                                           std::span<const Turn> turns) {
    std::vector<std::optional<Solution>> found(scenarios_.size());
    for_each_scenario([&](std::size_t s) {
      found[s] = dive(without_idle_rows(scenarios_[s].holding(first_stage)),
                      scenarios_[s].part_of(turns), *monitor_);
    });
    for (std::size_t s = 0; const ScenarioProgram& scenario : scenarios_) {
      const auto& own = found[s++];
      if (!own) return {};
      for (std::size_t j = 0; const std::size_t place : scenario.variables) {
        if (program_->variables[place].integer) fix(place, std::round(own->values[j]));
        ++j;
      }
    }
    return resolve();
  }

  /// The cuts at the root give nearly all that a long search would.
  [[nodiscard]] double bound_by_scenario(std::span<const double> duals, const Solution& best,
                                         std::span<const Turn> turns) const {
    auto priced = scenarios_;
    const double rest = price_scenarios(*program_, *stages_, duals, priced);
    std::vector<double> bounds(priced.size(), infinity);
    for_each_scenario([&](std::size_t s) {
      const auto start = priced[s].part_of(std::span(best.values));
      const auto own_turns = priced[s].part_of(turns);
      const auto found =
          solve(without_idle_rows(priced[s].program),
                {.node_limit = 0, .start = start, .turns = own_turns, .plain = true}, *monitor_);
      if (found) bounds[s] = found->bound;
    });
    return rest + sum(bounds);
  }

  const Program* program_;
  const Stages* stages_;
  const Monitor* monitor_;
  std::vector<ScenarioProgram> scenarios_;
  OsiClpSolverInterface solver_;
};

}  // namespace

std::optional<Solution> solve_relaxation(const Program& program, const Stages& stages,
                                         const Monitor& monitor) {
  auto solution =
      stages.scenarios > 1 ? TwoStageSolver(program, stages, monitor).relax() : std::nullopt;
  return solution ? solution : solve_relaxation(program, monitor);
}

std::optional<Decomposed> decompose(const Program& program, const Stages& stages,
                                    std::span<const Turn> turns, double gap,
                                    const Monitor& monitor) {
  return TwoStageSolver(program, stages, monitor).run(turns, gap);
}

}  // namespace derfolio::milp
