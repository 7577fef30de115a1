#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/core/units.hpp"
#include "derfolio/model/devices.hpp"

namespace derfolio {

/// What a plant's next steps depend on.
struct PlantState {
  /// Whether a committed plant runs, at what power, and since when.
  struct Commitment {
    /// Longer than any minimum time.
    static constexpr std::size_t long_ago = 1'000'000;

    bool on = false;
    Mw power;
    std::size_t steps_since_switch = long_ago;
  };

  /// Empty before the first step of a plant without `initial_mw`. It may then begin in any state.
  std::optional<Commitment> commitment;
  Mwh heat;  ///< In its heat store.
};

/// How far a demand has come in its day.
struct DemandState {
  Mw load;     ///< In the last step.
  Mw profile;  ///< What its profile had in that step.
  Mwh taken;   ///< Since midnight.
};

/// Where all devices stand between two steps. The lists follow those of the `Devices`.
///
/// Plants and demands are only carried along one path, so they have no scenarios.
struct State {
  State() = default;
  /// As the plan starts these devices.
  explicit State(const Devices& devices);

  Matrix level_mwh;  ///< By store and scenario. A single column holds for all scenarios.
  std::vector<PlantState> plants;
  std::vector<std::optional<DemandState>> demands;  ///< Empty at midnight.
  /// By meter, where each house runs its own battery: the levels by scenario and sample house. A
  /// single row holds for all scenarios.
  std::vector<Matrix> house_kwh;
  std::vector<Mwh> cycled;  ///< By store: what it has given since midnight, along one path.

  [[nodiscard]] Mwh level(std::size_t store, std::size_t scenario) const {
    return Mwh(level_mwh(store, level_mwh.cols() > 1 ? scenario : 0));
  }
};

struct Problem;
struct Schedule;

/// Moves a state to the end of one step of a schedule.
void advance(State& state, const Problem& problem, const Schedule& schedule, std::size_t step);

}  // namespace derfolio
