#pragma once

#include "solver/window_lp.hpp"

namespace derfolio::kernel {

/// The magnitudes of a window, against which the kernel sets its start and its tolerances.
struct Scales {
  double power = 0;  ///< MW: the widest range of a bid or an arc.
  double money = 0;  ///< EUR: what that much power is worth over the window.
  /// Every scenario's profit lies well inside this range, which boxes the CVaR's variables.
  double lowest_profit = 0;
  double profit_span = 0;
};

Scales measure_scales(const WindowLp& lp);

}  // namespace derfolio::kernel
