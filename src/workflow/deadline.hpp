#pragma once

#include <chrono>
#include <optional>
#include <string_view>

#include "derfolio/core/monitor.hpp"

namespace derfolio {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// A monitor that enforces a time limit. It also asks to stop when the monitor within does.
class Deadline final : public Monitor {
 public:
  Deadline(Monitor& within, std::optional<Seconds> limit) : within_(&within), limit_(limit) {}

  void progress(std::string_view task, double done) override { within_->progress(task, done); }
  void note(std::string_view line) override { within_->note(line); }
  [[nodiscard]] bool stop_requested() const override {
    return within_->stop_requested() || (limit_ && Clock::now() - start_ > *limit_);
  }

 private:
  Monitor* within_;
  std::optional<Seconds> limit_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace derfolio
