#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "derfolio/milp/program.hpp"

namespace derfolio::milp {

/// How a two-stage program falls apart once its first stage is fixed.
struct Stages {
  std::size_t scenarios = 1;
  /// By variable; empty for the first stage. No row may hold variables of two scenarios.
  std::vector<std::optional<std::size_t>> scenario_of = {};
  /// Rows that only measure a scenario's risk. Any values of its other variables can meet them.
  std::vector<std::size_t> risk_rows = {};
};

/// What `decompose` finds.
struct Decomposed {
  Solution solution;
  double relaxed_bound = 0;
};

/// The same optimum as without the stages, and far sooner.
std::optional<Solution> solve_relaxation(const Program& program, const Stages& stages,
                                         const Monitor& monitor);

/// What `dive` is for one scenario. If it ends further than `gap` from the relaxation, it spends
/// about as long again on a tighter bound.
std::optional<Decomposed> decompose(const Program& program, const Stages& stages,
                                    std::span<const Turn> turns, double gap,
                                    const Monitor& monitor);

}  // namespace derfolio::milp
