#pragma once

#include <chrono>
#include <exception>
#include <string>
#include <variant>
#include <vector>

#include "derfolio/workflow/cluster.hpp"
#include "workflow/cluster/job.hpp"

/// What the ranks say to each other. A rank opens with `Hello` or `Failure`, and then answers each
/// `Order` with `Answer` or `Failure`, and `Farewell` in kind.
namespace derfolio::cluster {

/// MPI would spin while it waits, and take a core from the work. So the ranks poll, and sleep.
inline constexpr std::chrono::microseconds poll_interval{200};

/// A rank's first message, from which rank 0 checks its inputs and learns its threads.
struct Hello {
  std::vector<std::string> inputs;
  std::string instruction_set;
  std::size_t threads = 1;
};

/// A job for a rank, with the variant of the study and the strategy to run it under.
struct Order {
  std::vector<std::string> overrides;  ///< A sweep over keys changes them.
  std::string inputs_sha256;
  StrategyKind strategy = StrategyKind::forecast;
  bool slopes = false;
  Job job = {};
  bool backtest = false;
  bool marks_unmet = false;
  bool accounts = false;
  SolverSettings solver = {};
  Draw draw = {};
  std::vector<Position> sold = {};  ///< By window. Those outside the job are empty.

  /// It points into the order.
  [[nodiscard]] Request request() const {
    return {.slopes = slopes,
            .solver = solver,
            .accounts = accounts,
            .sold = sold,
            .marks_unmet = marks_unmet};
  }
};

/// A rank's results for an order. Its windows hold no plans.
struct Answer {
  JobResults results;
};

/// An error on a rank, sent to rank 0 to be thrown there.
struct Failure {
  /// Which exception rank 0 throws: `RunError`, `InputError` or `Unmet`.
  enum class Kind { run, input, unmet };

  Kind kind = Kind::run;
  std::string text;
};

/// Tells a rank to abandon the job that it is running.
struct Cancel {};
/// Tells a rank that the run is over. The rank sends it back as it leaves.
struct Farewell {};

using Letter = std::variant<Hello, Order, Answer, Failure, Cancel, Farewell>;

/// Numbers keep every bit.
std::string encode(const Letter& letter);
Letter decode(const std::string& bytes);
/// Waits for it. Throws `Interrupted` if the monitor asks to stop first.
Link::Message next_message(Link& link, const Monitor& monitor);

/// One line for each thing that the scores depend on.
std::vector<std::string> inputs_of(const Study& study);
std::string inputs_sha256(const Study& study);
/// For the calling thread's arena.
Hello hello_of(const Study& study);
Failure failure_of(const std::exception& error);

}  // namespace derfolio::cluster
