#pragma once

#include "derfolio/core/monitor.hpp"

namespace derfolio {

/// Passes on a request to stop, but not the progress of each small part.
class Muted final : public Monitor {
 public:
  explicit Muted(const Monitor& monitor) : monitor_(&monitor) {}
  [[nodiscard]] bool stop_requested() const override { return monitor_->stop_requested(); }

 private:
  const Monitor* monitor_;
};

}  // namespace derfolio
