#include "workflow/cluster/job.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

namespace derfolio::cluster {

JobResults run_job(const Evaluator& evaluator, const Job& job, const Request& request,
                   Monitor& monitor) {
  JobResults results(job.size());
  const auto run_piece = [&](std::size_t i) {
    const Piece& piece = job[i];
    results[i] = evaluator.run_windows(piece.portfolios, piece.first_window, piece.windows, request,
                                       monitor);
    // A position is of use only to a run in full, and would double the message.
    for (auto& windows : results[i]) {
      for (WindowResult& window : windows) {
        if (!request.accounts) window.position = {};
      }
    }
  };
  tbb::parallel_for(std::size_t{0}, job.size(), run_piece, tbb::simple_partitioner());
  return results;
}

JobResults run_job(const Backtester& backtester, const Job& job, Monitor& monitor) {
  std::vector<Bidder> bidders;
  for (const Piece& piece : job) bidders.push_back({piece.portfolios.front(), {}});
  JobResults results(job.size());
  backtester.run(
      bidders,
      [&](std::size_t i, std::vector<WindowResult> windows) {
        results[i].push_back(std::move(windows));
      },
      monitor);
  return results;
}

Batch::Batch(Shape shape, std::span<const Portfolio> portfolios, Done done)
    : shape_(shape), portfolios_(portfolios), done_(std::move(done)) {}

// Jobs shrink towards the end, so that messages are few and yet the ranks finish together.
Job Batch::take(std::size_t threads, std::size_t all_threads) {
  constexpr std::size_t most_per_thread = 32;
  const std::size_t per_pass = shape_.portfolios_per_pass;
  const std::size_t end = (portfolios_.size() + per_pass - 1) / per_pass * shape_.windows;
  const std::size_t per_thread =
      shape_.carries_state
          ? shape_.windows
          : std::clamp<std::size_t>((end - next_) / (2 * all_threads), 1, most_per_thread);
  const std::size_t last = std::min(end, next_ + threads * per_thread);
  Job job;
  while (next_ < last) {
    const std::size_t first = next_ / shape_.windows * per_pass;
    const auto members = portfolios_.subspan(first, std::min(per_pass, portfolios_.size() - first));
    const std::size_t window = next_ % shape_.windows;
    job.push_back({first,
                   {members.begin(), members.end()},
                   window,
                   std::min(shape_.windows - window, last - next_)});
    next_ += job.back().windows;
  }
  return job;
}

void Batch::put(const Job& job, JobResults results) {
  for (std::size_t i = 0; const Piece& piece : job) {
    for (std::size_t p = piece.first_portfolio; std::vector<WindowResult> & own : results.at(i++)) {
      auto& [windows, back] = unfinished_[p];
      windows.resize(shape_.windows);
      std::ranges::move(own, &windows[piece.first_window]);
      back += own.size();
      back_ += own.size();
      if (back == shape_.windows) {
        done_(p, std::move(windows));
        unfinished_.erase(p);
      }
      ++p;
    }
  }
}

double Batch::progress() const {
  return static_cast<double>(back_) /
         static_cast<double>(std::max<std::size_t>(1, portfolios_.size() * shape_.windows));
}

}  // namespace derfolio::cluster
