#pragma once

#include <optional>
#include <string>
#include <vector>

#include "derfolio/assets/asset.hpp"

namespace derfolio {

inline const std::vector<std::string> ramp_keys{"ramp_up_mw_per_hour", "ramp_down_mw_per_hour"};
inline const std::vector<std::string> commitment_keys{
    "min_mw",     "min_load",     "start_eur",      "stop_eur",  ramp_keys[0],
    ramp_keys[1], "min_up_hours", "min_down_hours", "initial_mw"};

/// Reads the `ramp_keys`.
Ramps read_ramps(const AssetInput& input);

/// The rules of starting and stopping, for a plant of any size.
class Commitment {
 public:
  /// Reads the `commitment_keys`, for a plant of at most `largest_mw`.
  Commitment(const AssetInput& input, double largest_mw);

  /// Its minimum and its initial power are moved to what that plant can give.
  [[nodiscard]] UnitCommitment of(const Generator& plant) const;

 private:
  UnitCommitment rules_;
  double min_load_;
};

}  // namespace derfolio
