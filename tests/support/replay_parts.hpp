#pragma once

#include "support/replay.hpp"

namespace derfolio::test {

/// Where a replay of one scenario stands.
struct ReplayCursor {
  const Problem& window;
  const Schedule& schedule;
  Replay& out;
  std::size_t s = 0;
  std::size_t t = 0;

  /// Notes a violation, and returns the value.
  // NOLINTNEXTLINE(modernize-use-nodiscard): the check is its purpose.
  double within(const char* what, double value, double low, double high, double slack = 1e-6) const;
  [[nodiscard]] double now(const Matrix& table) const { return table(t, s); }
};

/// These go through all steps. They return the EUR that commitment, heat, demands and capacity
/// earn.
double replay_plants(ReplayCursor at);
double replay_demands(ReplayCursor at);
double replay_capacity(ReplayCursor at);
/// What the calls of capacity markets add to a store's level in one step, per hour.
double replayed_call_mw(const ReplayCursor& at, std::size_t index);
/// The export of one step, beside all offers of capacity.
void replay_grid_limit(const ReplayCursor& at, double export_mw);
/// Kirchhoff's two laws and the limits, in one step.
void replay_grid(const ReplayCursor& at);
/// A step that is past must be as it was.
void replay_past(const ReplayCursor& at);

}  // namespace derfolio::test
