#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// A line or a connection, with its flow in a schedule. An export is above zero.
struct Branch {
  std::string name;
  GridLimit limit;
  Matrix flow_mw;

  /// The share of its limit that the flow takes up, from 0 to 1.
  [[nodiscard]] double loading(std::size_t step, std::size_t scenario) const;
};

/// The connections, and then the lines.
std::vector<Branch> branches_of(const Problem& problem, const Schedule& schedule);

/// Brings a settled schedule within the window's `limit`, by curtailment and then by whole levels
/// of its generators. Returns false if that is not enough.
bool keep_grid_limit(const Problem& problem, Schedule& schedule);

}  // namespace derfolio
