// Times single jobs inside the library for the benchmarks, which the program's own start-up would
// blur. It answers each line of JSON on its input with one on its output. See probe.py.
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>
#include <chrono>
#include <iostream>
#include <map>
#include <mutex>
#include <nlohmann/json.hpp>

#include "core/eigen.hpp"
#include "derfolio/market/ledger.hpp"
#include "derfolio/results/json.hpp"
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "derfolio/workflow/optimize.hpp"
#include "solver/kernel/kernel.hpp"

namespace derfolio {
namespace {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Work>
double seconds(Work work) {
  const double start = now();
  work();
  return now() - start;
}

/// Times each task of a run on one thread. A task begins by asking whether to stop, and ends with a
/// report of progress. What lies between tasks is serial.
class TaskClock final : public Monitor {
 public:
  void restart() {
    tasks = Json::array();
    last_end_ = now();
    start_.reset();
  }

  void progress(std::string_view phase, double done) override {
    const std::scoped_lock lock(mutex_);
    const double end = now();
    const double start = start_.value_or(end);
    tasks.push_back({{"phase", phase},
                     {"done", done},
                     {"serial", start - last_end_},
                     {"seconds", end - start}});
    last_end_ = end;
    start_.reset();
  }

  [[nodiscard]] bool stop_requested() const override {
    const std::scoped_lock lock(mutex_);
    if (!start_) start_ = now();
    return false;
  }

  Json tasks = Json::array();

 private:
  mutable std::mutex mutex_;
  mutable std::optional<double> start_;
  double last_end_ = 0;
};

Portfolio portfolio_of(const Session& session, const Json& sizes) {
  return make_portfolio(session.study(), sizes.get<Words>());
}

Problem window_of(const Session& session, const Json& job) {
  return session.scenario_set().window(job["window"], portfolio_of(session, job["sizes"]));
}

/// From a window's primitives to its schedule, so building the program is included.
Json solve_window(const Session& session, const Json& job) {
  const Problem window = window_of(session, job);
  const auto targets = kernel::targets();
  const auto target =
      std::ranges::find(targets, job["target"].get<std::string>(), &kernel::Target::name);
  if (target == targets.end()) throw InputError("This machine lacks that instruction set.");
  const kernel::ScopedTarget scope(*target);
  const Effort effort = job["rounded"].get<bool>() ? Effort::rounded : Effort::relaxed;
  WindowSolution solution;
  // A search solves without a break, so a vector unit and caches that have just woken would
  // mislead.
  const int repeats = job["repeats"];
  const double time = seconds([&] {
                        for (int i = 0; i < repeats; ++i)
                          solution = solve(window, {.effort = effort});
                      }) /
                      repeats;
  if (solution.fell_back) throw RunError("The kernel failed on this window.");
  return {{"seconds", time},
          {"objective", objective(window, solution.schedule)},
          {"bound", solution.bound_eur}};
}

Json score_portfolios(const Session& session, const Json& job) {
  std::vector<Portfolio> portfolios;
  for (const Json& sizes : job["portfolios"]) portfolios.push_back(portfolio_of(session, sizes));
  std::vector<double> results;
  const double time = seconds([&] {
    for (const Evaluation& evaluation : session.evaluator().evaluate(portfolios)) {
      results.push_back(evaluation.operating_result_eur);
    }
  });
  return {{"seconds", time}, {"results", results}};
}

/// Reads an MPS file. With `basis_of`, starts from the optimal basis of that file.
Json solve_with_clp(const Json& job) {
  const auto read = [](ClpSimplex& model, const Json& file) {
    model.setLogLevel(0);
    if (model.readMps(file.get<std::string>().c_str()) != 0) throw RunError("Clp cannot read it.");
  };
  ClpSimplex model;
  read(model, job["file"]);
  const std::map<std::string, ClpSolve::SolveType> methods{{"dual", ClpSolve::useDual},
                                                           {"primal", ClpSolve::usePrimalorSprint}};
  ClpSolve options;
  options.setSolveType(methods.at(job["method"]));
  options.setPresolveType(job["presolve"].get<bool>() ? ClpSolve::presolveOn
                                                      : ClpSolve::presolveOff);
  const bool warm = !job["basis_of"].is_null();
  if (warm) {
    ClpSimplex neighbour;
    read(neighbour, job["basis_of"]);
    neighbour.initialSolve();
    if (neighbour.numberColumns() != model.numberColumns())
      throw RunError("The files differ in shape.");
    model.copyinStatus(neighbour.statusArray());
  }
  const double time = seconds([&] { warm ? model.dual() : model.initialSolve(options); });
  return {{"seconds", time}, {"objective", -model.objectiveValue()}};
}

/// Sums a gigabyte, which no cache holds.
Json read_memory() {
  constexpr std::size_t blocks = 1024;
  const Matrix memory(blocks, (1 << 20) / sizeof(double), 1);
  std::vector<double> sums(blocks);
  double best = std::numeric_limits<double>::max();
  for (int round = 0; round < 5; ++round) {
    best = std::min(best, seconds([&] {
                      tbb::parallel_for(std::size_t{0}, blocks, [&](std::size_t i) {
                        sums[i] = as_vector(memory.row(i)).sum();
                      });
                    }));
  }
  return {{"bytes_per_second", as_vector(sums).sum() * sizeof(double) / best}};
}

/// Answers a benchmark's requests, and keeps the study loaded between them.
class Probe {
 public:
  Json answer(const Json& job) {
    const std::string name = job["job"];
    if (name == "clp") return solve_with_clp(job);
    if (name == "memory") return read_memory();
    if (name == "load") return load(job);
    if (!session_) throw InputError("Load a study first.");
    if (name == "solve") return solve_window(*session_, job);
    if (name == "iterations")
      return kernel::relax(WindowLp(window_of(*session_, job))).value().iterations;
    if (name == "score") return score_portfolios(*session_, job);
    if (name == "evaluate")
      return seconds([&] { (void)evaluate(*session_, portfolio_of(*session_, job["sizes"])); });
    if (name != "search") throw InputError("Unknown job.");
    return search(*session_, job);
  }

 private:
  Json search(const Session& session, const Json& job) {
    OptimizeOptions options;
    if (job.contains("file")) options.file = job["file"].get<std::string>();
    clock_.restart();
    std::string result;
    const double time = seconds([&] { result = to_json(optimize(session, options)); });
    clock_.progress("End", 1);
    return {{"seconds", time}, {"result", Json::parse(result)}, {"tasks", clock_.tasks}};
  }

  Json load(const Json& job) {
    session_.emplace(load_study(job["study"].get<std::string>(), job["keys"].get<Words>()), clock_);
    const TimeGrid& grid = session_->study().grid;
    Json found;
    for (const StepRange& steps : grid.windows())
      found["days"].push_back(format_date(grid.date(steps.first)));
    for (const kernel::Target& target : kernel::targets()) found["targets"].push_back(target.name);
    return found;
  }

  TaskClock clock_;
  std::optional<Session> session_;
};

}  // namespace
}  // namespace derfolio

int main() {
  try {
    derfolio::Probe probe;
    for (std::string line; std::getline(std::cin, line);) {
      const auto job = nlohmann::json::parse(line);
      tbb::task_arena(job.value("threads", 1)).execute([&] {
        std::cout << probe.answer(job) << '\n' << std::flush;
      });
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
