#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/milp/two_stage.hpp"

namespace derfolio::milp {

/// One scenario of a two-stage program, with a copy of the first stage and without its risk rows.
struct ScenarioProgram {
  Program program;  ///< The copies come first, each with a share of its gain.
  std::size_t copies = 0;
  std::vector<std::size_t> variables;  ///< Their places in the whole program.
  std::vector<std::size_t> rows;       ///< Its own. Those of the first stage follow in `program`.

  /// Its part of something that the whole program has by variable.
  template <class Item>
  [[nodiscard]] std::vector<Item> part_of(std::span<const Item> whole) const {
    std::vector<Item> part;
    part.reserve(variables.size());
    for (const std::size_t j : variables) part.push_back(whole[j]);
    return part;
  }
  /// With the first stage held at its values in the whole program.
  [[nodiscard]] Program holding(std::span<const double> values) const;
};

std::vector<ScenarioProgram> split(const Program& program, const Stages& stages);

/// Moves gains between the scenarios by the duals of the whole relaxation. Then each scenario's
/// relaxation has the whole one's values as an optimum. Their optima, with or without integers, add
/// up to a bound on the whole program, together with the amount that is returned.
double price_scenarios(const Program& program, const Stages& stages, std::span<const double> duals,
                       std::span<ScenarioProgram> scenarios);

}  // namespace derfolio::milp
