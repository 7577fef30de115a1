// Takes the place of TBB's loop under ThreadSanitizer, which cannot see how the installed library
// hands work from thread to thread, and would report every handover as a race.
#pragma once

#include <oneapi/tbb/partitioner.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace tbb {

template <class Body, class... Hints>
void parallel_for(std::size_t first, std::size_t end, const Body& body, Hints&&... /*hints*/) {
  std::atomic<std::size_t> next = first;
  std::mutex mutex;
  std::exception_ptr failure;
  const auto work = [&] {
    try {
      // A relaxed count orders nothing, so it hides no race.
      for (std::size_t i = 0; (i = next.fetch_add(1, std::memory_order_relaxed)) < end;) body(i);
    } catch (...) {
      const std::scoped_lock lock(mutex);
      if (!failure) failure = std::current_exception();
      next = end;
    }
  };
  const auto threads = static_cast<std::size_t>(this_task_arena::max_concurrency());
  {
    std::vector<std::jthread> helpers;
    while (helpers.size() + 1 < std::min(threads, end - first)) helpers.emplace_back(work);
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace tbb
