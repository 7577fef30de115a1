#include "milp/simplex.hpp"

#include <ClpEventHandler.hpp>
#include <ClpSolve.hpp>
#include <CoinPackedMatrix.hpp>
#include <algorithm>
#include <cmath>

namespace derfolio::milp {
namespace {

/// Stops Clp between iterations when the monitor asks. CBC checks only between nodes, and one
/// simplex run can take long.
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

}  // namespace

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
  return solution_of(solver);
}

std::optional<Solution> solve_from_values(OsiClpSolverInterface& solver, const Monitor& monitor) {
  const StopSimplexOnRequest stop_on_request(monitor);
  ClpSimplex& model = *solver.getModelPtr();
  model.passInEventHandler(&stop_on_request);
  constexpr int values_pass = 1;
  model.primal(values_pass);
  monitor.throw_if_stopped();
  // Osi keeps a basis of its own.
  solver.setWarmStart(nullptr);
  return solution_of(solver);
}

std::optional<Solution> solution_of(const OsiClpSolverInterface& solver) {
  if (!solver.isProvenOptimal()) return {};
  Solution solution;
  solution.values.assign(solver.getColSolution(), solver.getColSolution() + solver.getNumCols());
  for (int row = 0; row < solver.getNumRows(); ++row) {
    solution.duals.push_back(-solver.getRowPrice()[row]);
  }
  solution.objective = solution.bound = -solver.getObjValue();
  return solution;
}

std::optional<Solution> solve_relaxation(const Program& program, const Monitor& monitor) {
  OsiClpSolverInterface solver;
  load(program, solver);
  solver.setDblParam(OsiPrimalTolerance, fine_tolerance);
  return solve_loaded(solver, monitor);
}

std::optional<Solution> complete(Program program, std::span<const double> start) {
  for (std::size_t j = 0; j < start.size(); ++j) {
    auto& variable = program.variables[j];
    if (variable.integer) variable.low = variable.high = std::round(start[j]);
  }
  return solve_relaxation(program);
}

}  // namespace derfolio::milp
