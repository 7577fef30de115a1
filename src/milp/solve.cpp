// CBC is only safe in threads if its command-line layer, its signal handler, its time limits and
// its users of the global random seed are all left alone. So this drives `CbcModel` directly.
#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CglFlowCover.hpp>
#include <CglGomory.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <CglProbing.hpp>
#include <algorithm>

#include "milp/simplex.hpp"

namespace derfolio::milp {
namespace {

/// Stops CBC's branch and cut when the monitor asks.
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
void economise(CbcModel& model) {
  model.setNumberStrong(0);
  model.setNumberBeforeTrust(0);
  model.setMaximumCutPassesAtRoot(5);
  model.setMaximumCutPasses(1);
}

void set_priorities(CbcModel& model, const Program& program, std::span<const Turn> turns) {
  std::vector<int> priorities;
  for (std::size_t j = 0; j < turns.size(); ++j) {
    if (program.variables[j].integer) priorities.push_back(1 + turns[j].rank);
  }
  if (!priorities.empty()) model.passInPriorities(priorities.data(), false);
}

}  // namespace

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
  if (branching.plain || is_large(model)) economise(model);
  set_priorities(model, program, branching.turns);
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
