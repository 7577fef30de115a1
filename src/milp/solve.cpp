// CBC is only safe in threads if its command-line layer, its signal handler, its time limits and
// its users of the global random seed are all left alone. So this drives `CbcModel` directly.
#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CglFlowCover.hpp>
#include <CglGomory.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <CglProbing.hpp>
#include <ClpEventHandler.hpp>
#include <ClpSolve.hpp>
#include <CoinPackedMatrix.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>

#include "derfolio/milp/program.hpp"

namespace derfolio::milp {
namespace {

class StopOnRequest final : public CbcEventHandler {
 public:
  explicit StopOnRequest(const Monitor& monitor) : monitor_(&monitor) {}

  using CbcEventHandler::event;
  CbcAction event(CbcEvent /*event*/) override {
    return monitor_->stop_requested() ? stop : noAction;
  }
  [[nodiscard]] CbcEventHandler* clone() const override { return new StopOnRequest(*this); }

 private:
  const Monitor* monitor_;
};

/// CBC looks up only between nodes, and one simplex run can take long.
class StopSimplexOnRequest final : public ClpEventHandler {
 public:
  explicit StopSimplexOnRequest(const Monitor& monitor) : monitor_(&monitor) {}

  int event(Event event) override {
    constexpr int stop = 0;
    constexpr int carry_on = -1;
    return event == endOfIteration && monitor_->stop_requested() ? stop : carry_on;
  }
  [[nodiscard]] ClpEventHandler* clone() const override { return new StopSimplexOnRequest(*this); }

 private:
  const Monitor* monitor_;
};

template <class Item, class Projection>
auto column_of(const std::vector<Item>& items, Projection project) {
  std::vector<decltype(project(items.front()))> values(items.size());
  std::ranges::transform(items, values.begin(), project);
  return values;
}

void load(const Program& program, OsiClpSolverInterface& solver) {
  const auto& entries = program.entries;
  CoinPackedMatrix matrix(
      true, column_of(entries, [](const auto& e) { return static_cast<int>(e.row); }).data(),
      column_of(entries, [](const auto& e) { return static_cast<int>(e.variable); }).data(),
      column_of(entries, [](const auto& e) { return e.value; }).data(),
      static_cast<CoinBigIndex>(entries.size()));
  matrix.setDimensions(static_cast<int>(program.rows.size()),
                       static_cast<int>(program.variables.size()));

  const auto low = [](const auto& item) { return std::max(item.low, -COIN_DBL_MAX); };
  const auto high = [](const auto& item) { return std::min(item.high, COIN_DBL_MAX); };
  const auto cost = [](const auto& variable) { return -variable.gain; };
  solver.messageHandler()->setLogLevel(0);
  solver.getModelPtr()->setLogLevel(0);
  solver.loadProblem(matrix, column_of(program.variables, low).data(),
                     column_of(program.variables, high).data(),
                     column_of(program.variables, cost).data(), column_of(program.rows, low).data(),
                     column_of(program.rows, high).data());

  ClpSolve options;
  options.setSolveType(ClpSolve::useDual);
  options.setSpecialOption(2, 1);  // Leave the SIGINT handler alone.
  solver.setSolveOptions(options);
}

std::optional<Solution> solve_loaded(OsiClpSolverInterface& solver, const Monitor& monitor) {
  const StopSimplexOnRequest stop_on_request(monitor);
  solver.getModelPtr()->passInEventHandler(&stop_on_request);
  solver.initialSolve();
  monitor.throw_if_stopped();
  if (!solver.isProvenOptimal()) return {};
  Solution solution;
  solution.values.assign(solver.getColSolution(), solver.getColSolution() + solver.getNumCols());
  for (int row = 0; row < solver.getNumRows(); ++row) {
    solution.duals.push_back(-solver.getRowPrice()[row]);
  }
  solution.objective = solution.bound = -solver.getObjValue();
  return solution;
}

/// The best solution that has the integers of `start`.
std::optional<Solution> complete(Program program, std::span<const double> start) {
  for (std::size_t j = 0; j < start.size(); ++j) {
    auto& variable = program.variables[j];
    if (variable.integer) variable.low = variable.high = std::round(start[j]);
  }
  return solve_relaxation(program);
}

bool is_large(const CbcModel& model) {
  constexpr int many_integers = 1'000;
  return model.numberIntegers() >= many_integers || model.getNumCols() >= 4 * many_integers;
}

void add_cuts(CbcModel& model) {
  constexpr int while_useful = -1;
  CglProbing probing;
  probing.setUsingObjective(1);
  if (!is_large(model)) model.addCutGenerator(&probing, while_useful, "probing");
  CglGomory gomory;
  model.addCutGenerator(&gomory, while_useful, "Gomory");
  CglMixedIntegerRounding2 rounding;
  model.addCutGenerator(&rounding, while_useful, "rounding");
  CglFlowCover flow_cover;
  model.addCutGenerator(&flow_cover, while_useful, "flow cover");
}

/// Probing, strong branching and long cutting pay on a small program. On a day of 24 scenarios they
/// take minutes before the first node, which no node limit would then bound.
void economise_if_large(CbcModel& model) {
  if (!is_large(model)) return;
  model.setNumberStrong(0);
  model.setNumberBeforeTrust(0);
  model.setMaximumCutPassesAtRoot(5);
  model.setMaximumCutPasses(1);
}

}  // namespace

std::optional<Solution> solve_relaxation(const Program& program, const Monitor& monitor) {
  OsiClpSolverInterface solver;
  load(program, solver);
  solver.setDblParam(OsiPrimalTolerance, 1e-9);  // The usual 1e-7 MW is felt by a tiny asset.
  return solve_loaded(solver, monitor);
}

std::optional<Solution> solve(const Program& program, const Branching& branching,
                              const Monitor& monitor) {
  OsiClpSolverInterface solver;
  load(program, solver);
  for (int j = 0; j < solver.getNumCols(); ++j) {
    if (program.variables[static_cast<std::size_t>(j)].integer) solver.setInteger(j);
  }
  if (!solve_loaded(solver, monitor)) return {};

  CbcModel model(solver);
  model.setLogLevel(0);
  model.setAllowableFractionGap(branching.gap);
  model.setMaximumNodes(static_cast<int>(branching.node_limit));
  const StopOnRequest stop_on_request(monitor);
  model.passInEventHandler(&stop_on_request);
  if (branching.cuts) add_cuts(model);
  economise_if_large(model);
  if (!branching.start.empty()) {
    if (const auto start = complete(program, branching.start)) {
      model.setBestSolution(start->values.data(), model.getNumCols(), -start->objective);
      model.setCutoff(-start->objective);
    }
  }
  model.branchAndBound();
  monitor.throw_if_stopped();

  if (model.bestSolution() == nullptr) return {};
  Solution solution;
  solution.values.assign(model.bestSolution(), model.bestSolution() + model.getNumCols());
  solution.objective = -model.getObjValue();
  solution.bound = std::max(solution.objective, -model.getBestPossibleObjValue());
  solution.hit_node_limit = model.isNodeLimitReached();
  return solution;
}

}  // namespace derfolio::milp
