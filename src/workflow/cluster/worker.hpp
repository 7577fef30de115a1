#pragma once

#include <tbb/task_arena.h>

#include <atomic>
#include <functional>
#include <future>
#include <optional>
#include <thread>

#include "workflow/cluster/messages.hpp"

namespace derfolio::cluster {

/// Runs one job at a time on the rank's threads, while the thread that owns it minds the link.
class Worker final : private Monitor {
 public:
  Worker() = default;
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() override { cancel(); }

  void start(std::function<JobResults(Monitor&)> work) {
    cancelled_ = false;
    reply_ = std::async(std::launch::async, [this, work = std::move(work)]() -> Letter {
      try {
        return Answer{arena_.execute([&] { return work(*this); })};
      } catch (const std::exception& error) {
        return failure_of(error);
      }
    });
  }

  void cancel() { cancelled_ = true; }

  /// The reply, if it comes within one `poll_interval`.
  std::optional<Letter> wait() {
    if (!reply_.valid()) {
      std::this_thread::sleep_for(poll_interval);
    } else if (reply_.wait_for(poll_interval) == std::future_status::ready) {
      return reply_.get();
    }
    return {};
  }

 private:
  [[nodiscard]] bool stop_requested() const override { return cancelled_; }

  tbb::task_arena arena_{tbb::this_task_arena::max_concurrency()};
  std::atomic<bool> cancelled_ = false;
  std::future<Letter> reply_;  ///< Last, since it waits for work that uses the others.
};

}  // namespace derfolio::cluster
