#pragma once

#include <string_view>

#include "derfolio/core/errors.hpp"

namespace derfolio {

/// Watches long work and can stop it. This base does neither. Any thread may call it.
class Monitor {
 public:
  Monitor() = default;
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  virtual ~Monitor() = default;

  /// `done`, from 0 to 1, of the named task is finished.
  virtual void progress(std::string_view /*task*/, double /*done*/) {}
  /// A line for the log, such as the state after a generation.
  virtual void note(std::string_view /*line*/) {}
  [[nodiscard]] virtual bool stop_requested() const { return false; }

  void throw_if_stopped() const {
    if (stop_requested()) throw Interrupted();
  }

  /// A shared monitor that shows nothing and never stops.
  static Monitor& none() {
    static Monitor monitor;
    return monitor;
  }
};

}  // namespace derfolio
