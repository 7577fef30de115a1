#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/core/monitor.hpp"
#include "solver/window_lp.hpp"

/// A structured interior-point method for the relaxation of a window. See docs/solver.md.
namespace derfolio::kernel {

/// Empty if it neither converges nor proves the window infeasible. Keeps no state between calls.
std::optional<Relaxation> relax(const WindowLp& lp, const Monitor& monitor = Monitor::none());

/// An instruction set that the kernel is compiled for.
struct Target {
  std::int64_t bit;
  std::string name;
};

/// The targets that this machine runs. The first is the one in use.
std::vector<Target> targets();

/// Holds the whole process to one target while it lives. For tests and benchmarks.
class ScopedTarget {
 public:
  explicit ScopedTarget(const Target& target);
  ScopedTarget(const ScopedTarget&) = delete;
  ScopedTarget& operator=(const ScopedTarget&) = delete;
  ~ScopedTarget();
};

}  // namespace derfolio::kernel
