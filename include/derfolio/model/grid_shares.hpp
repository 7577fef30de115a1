#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "derfolio/model/problem.hpp"

namespace derfolio {

/// The range of power that an asset might feed in.
struct GridClaim {
  std::size_t bus = 0;
  double low_mw = 0;
  double high_mw = 0;
  bool firm = false;  ///< It gets all of its range. Any other range must hold 0.
};

/// For each claim, limits within which it may move whatever the others do. What the firm claims
/// leave of a line or connection is shared in proportion. Empty if they alone overload one.
std::optional<std::vector<GridLimit>> grid_shares(const Problem& problem,
                                                  std::span<const GridClaim> claims);

}  // namespace derfolio
