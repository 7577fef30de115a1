// Rank 0.
#include "derfolio/workflow/cluster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "derfolio/core/text.hpp"
#include "workflow/cluster/worker.hpp"

namespace derfolio {
namespace cluster {
namespace {

[[noreturn]] void throw_failure(const Failure& failure, std::size_t rank) {
  const std::string text = (rank > 0 ? fmt::format("on rank {}: ", rank) : "") + failure.text;
  if (failure.kind == Failure::Kind::unmet) throw Unmet(0, text);
  if (failure.kind == Failure::Kind::input) throw InputError(text);
  throw RunError(text);
}

void compare_inputs(const Hello& own, const Hello& other, std::size_t rank) {
  const auto [mine, theirs] = std::ranges::mismatch(own.inputs, other.inputs);
  if (mine == own.inputs.end() && theirs == other.inputs.end()) return;
  throw InputError(
      fmt::format("the inputs differ between the ranks. Rank 0 has {}, where rank {} has {}. Give "
                  "all ranks the same program, study, options and series files.",
                  mine != own.inputs.end() ? printable(*mine) : "nothing", rank,
                  theirs != other.inputs.end() ? printable(*theirs) : "nothing"));
}

Order order_for(const Study& study, StrategyKind strategy) {
  return {.overrides = study.provenance.overrides,
          .inputs_sha256 = inputs_sha256(study),
          .strategy = strategy,
          .solver = study.solver,
          .draw = study.draw()};
}

/// Hands a batch's jobs to the ranks as they fall idle, and collects their results.
class Foreman {
 public:
  /// How rank 0 runs a job of its own.
  using RunJob = std::function<JobResults(const Job&, Monitor&)>;

  /// The order is the same for all jobs, but for the job itself and its part of what is `sold`.
  Foreman(Link& link, std::span<const std::size_t> threads, Order order, RunJob run_here,
          Batch& batch, std::span<const Position> sold = {})
      : link_(&link),
        threads_(threads),
        run_here_(std::move(run_here)),
        batch_(&batch),
        order_(std::move(order)),
        sold_(sold) {
    if (threads.empty()) throw std::logic_error("Cluster::check_inputs must come first");
  }

  /// Even after a stop or a failure, it waits for all that is out, so that no reply comes late.
  void run(const std::string& task, Monitor& monitor) {
    for (std::size_t rank = 0; rank < threads_.size(); ++rank) hand_out(rank);
    while (!out_.empty()) {
      if (auto reply = worker_.wait()) receive(0, *std::move(reply));
      while (const auto message = link_->poll()) receive(message->from, decode(message->bytes));
      monitor.progress(task, batch_->progress());
      if (monitor.stop_requested()) halt();
    }
    if (failure_) throw_failure(failure_->first, failure_->second);
    if (halted_) throw Interrupted();
  }

 private:
  void hand_out(std::size_t rank) {
    if (halted_) return;
    order_.job = batch_->take(threads_[rank], std::reduce(threads_.begin(), threads_.end()));
    if (order_.job.empty()) return;
    out_[rank] = order_.job;
    order_.sold.assign(sold_.size(), {});
    for (const Piece& piece : order_.job) {
      if (sold_.empty()) break;
      std::ranges::copy(sold_.subspan(piece.first_window, piece.windows),
                        &order_.sold[piece.first_window]);
    }
    if (rank > 0) return link_->send(rank, encode(order_));
    worker_.start([this, job = order_.job](Monitor& monitor) { return run_here_(job, monitor); });
  }

  void receive(std::size_t rank, Letter reply) {
    const Job job = std::move(out_.extract(rank).mapped());
    if (auto* answer = std::get_if<Answer>(&reply)) {
      hand_out(rank);
      batch_->put(job, std::move(answer->results));
    } else if (!halted_) {
      failure_.emplace(std::get<Failure>(reply), rank);
      halt();
    }
  }

  void halt() {
    if (std::exchange(halted_, true)) return;
    for (const auto& [rank, job] : out_)
      rank > 0 ? link_->send(rank, encode(Cancel())) : worker_.cancel();
  }

  Link* link_;
  std::span<const std::size_t> threads_;
  RunJob run_here_;
  Batch* batch_;
  Order order_;
  std::span<const Position> sold_;
  std::map<std::size_t, Job> out_;  ///< By rank.
  bool halted_ = false;
  std::optional<std::pair<Failure, std::size_t>> failure_;
  Worker worker_;
};

/// Hands on the windows of each portfolio.
void share_out(Link& link, std::span<const std::size_t> threads, const Evaluator& evaluator,
               std::span<const Portfolio> portfolios, const Request& request, Batch::Done done,
               const std::string& task, Monitor& monitor) {
  const Study& study = evaluator.study();
  Batch batch(
      {study.grid.windows().size(), evaluator.portfolios_per_pass(), evaluator.carries_state()},
      portfolios, std::move(done));
  Order order = order_for(study, evaluator.strategy());
  order.slopes = request.slopes;
  order.marks_unmet = request.marks_unmet;
  order.accounts = request.accounts;
  order.solver = request.solver.value_or(study.solver);
  order.draw = evaluator.scenario_set().draw();
  const auto run_here = [&](const Job& job, Monitor& own) {
    return run_job(evaluator, job, request, own);
  };
  Foreman(link, threads, std::move(order), run_here, batch, request.sold).run(task, monitor);
}

}  // namespace
}  // namespace cluster

// NOLINTNEXTLINE(bugprone-exception-escape): the others would wait for ever, unless this one dies.
Cluster::~Cluster() {
  const std::string farewell = cluster::encode(cluster::Farewell());
  for (std::size_t rank = 1; rank < link_->ranks(); ++rank) link_->send(rank, farewell);
  for (std::size_t gone = 1; gone < link_->ranks();) {
    if (cluster::next_message(*link_, Monitor::none()).bytes == farewell) ++gone;
  }
}

std::vector<std::string> Cluster::check_inputs(const Study& study, Monitor& monitor) {
  using namespace cluster;
  const Hello own = hello_of(study);
  std::vector threads(link_->ranks(), own.threads);
  std::vector<std::string> warnings;
  for (std::size_t heard = 1; heard < threads.size(); ++heard) {
    const auto [rank, bytes] = next_message(*link_, monitor);
    const Letter letter = decode(bytes);
    if (const auto* failure = std::get_if<Failure>(&letter)) throw_failure(*failure, rank);
    const auto& hello = std::get<Hello>(letter);
    compare_inputs(own, hello, rank);
    threads[rank] = hello.threads;
    if (hello.instruction_set == own.instruction_set || !warnings.empty()) continue;
    warnings.push_back(
        fmt::format("Rank 0 computes with {}, and rank {} with {}. They round differently, so the "
                    "last digits will not repeat. Use nodes of one kind.",
                    own.instruction_set, rank, hello.instruction_set));
  }
  threads_ = std::move(threads);
  monitor.note(fmt::format("Running on {} ranks, with {} threads in all.", threads_.size(),
                           std::reduce(threads_.begin(), threads_.end())));
  return warnings;
}

void Cluster::evaluate(const Evaluator& evaluator, std::span<const Portfolio> portfolios,
                       const Request& request, const Evaluator::Done& done, const std::string& task,
                       Monitor& monitor) {
  const auto score = [&](std::size_t i, const std::vector<WindowResult>& windows) {
    done(i, evaluator.score(portfolios[i], windows, monitor));
  };
  cluster::share_out(*link_, threads_, evaluator, portfolios, request, score, task, monitor);
}

std::vector<WindowResult> Cluster::run(const Evaluator& evaluator, const Portfolio& portfolio,
                                       const Request& request, const std::string& task,
                                       Monitor& monitor) {
  std::vector<WindowResult> results;
  const auto keep = [&](std::size_t, std::vector<WindowResult> windows) {
    results = std::move(windows);
  };
  cluster::share_out(*link_, threads_, evaluator, {&portfolio, 1}, request, keep, task, monitor);
  return results;
}

void Cluster::backtest(const Backtester& backtester, std::span<const Portfolio> portfolios,
                       const Backtester::Done& done, Monitor& monitor) {
  const Study& study = backtester.study();
  cluster::Batch batch({study.grid.windows().size()}, portfolios, done);
  cluster::Order order = cluster::order_for(study, study.strategy);
  order.backtest = true;
  const auto run_here = [&](const cluster::Job& job, Monitor& own) {
    return cluster::run_job(backtester, job, own);
  };
  cluster::Foreman(*link_, threads_, std::move(order), run_here, batch).run("Backtest", monitor);
}

}  // namespace derfolio
