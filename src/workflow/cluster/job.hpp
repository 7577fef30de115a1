#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "derfolio/score/backtest.hpp"

namespace derfolio::cluster {

/// One part of a job: consecutive windows of a few consecutive portfolios.
struct Piece {
  std::size_t first_portfolio = 0;
  std::vector<Portfolio> portfolios;
  std::size_t first_window = 0;
  std::size_t windows = 0;
};

/// What a rank gets at a time.
using Job = std::vector<Piece>;
/// By piece, portfolio and window.
using JobResults = std::vector<std::vector<std::vector<WindowResult>>>;

JobResults run_job(const Evaluator& evaluator, const Job& job, const Request& request,
                   Monitor& monitor);
JobResults run_job(const Backtester& backtester, const Job& job, Monitor& monitor);

/// Cuts portfolios into jobs, and hands each on when all its windows are back.
/// The portfolios must outlive it.
class Batch {
 public:
  /// How the work may be cut.
  struct Shape {
    std::size_t windows;
    std::size_t portfolios_per_pass = 1;
    bool carries_state = true;  ///< Then a portfolio's windows stay together.
  };
  using Done = std::function<void(std::size_t, std::vector<WindowResult>)>;

  Batch(Shape shape, std::span<const Portfolio> portfolios, Done done);

  /// The next work for a rank with `threads` of `all_threads`. Empty if all is handed out.
  Job take(std::size_t threads, std::size_t all_threads);
  void put(const Job& job, JobResults results);
  [[nodiscard]] double progress() const;

 private:
  /// The results so far of a portfolio that still waits for some of its windows.
  struct Unfinished {
    std::vector<WindowResult> windows;
    std::size_t back = 0;
  };

  Shape shape_;
  std::span<const Portfolio> portfolios_;
  Done done_;
  std::size_t next_ = 0;  ///< Counts the windows of one pass after another.
  std::size_t back_ = 0;
  std::map<std::size_t, Unfinished> unfinished_;
};

}  // namespace derfolio::cluster
