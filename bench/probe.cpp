// The kernel beside Clp, on the same windows in one run:
//
//     derfolio_bench STUDY [ASSET=SIZE]...
//
// Each window goes to both in turn, so a busy machine slows both alike.
#include "schedule/kernel/kernel.hpp"

#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>
#include <iostream>

#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/session.hpp"
#include "schedule/cbc/cbc.hpp"

namespace derfolio {
namespace {

constexpr std::size_t every_nth_window = 6;

template <class Work>
double milliseconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

void compare(benchmark::State& state, const std::vector<Window>& windows,
             const kernel::Target& target) {
  const kernel::ScopedTarget scope(target);
  auto& counters = state.counters;
  const auto count = static_cast<double>(windows.size());
  while (state.KeepRunning()) {
    for (const Window& window : windows) {
      std::optional<Relaxation> fast;
      Relaxation reference;
      counters["kernel_ms"] += milliseconds([&] { fast = kernel::relax(Network(window)); }) / count;
      counters["clp_ms"] += milliseconds([&] { reference = cbc::relax(Network(window)); }) / count;
      counters["failures"] += fast ? 0 : 1;
      if (!fast) continue;
      counters["iterations"] += static_cast<double>(fast->iterations) / count;
      counters["difference"] = std::max<double>(
          counters["difference"], std::abs(fast->bound_eur / reference.bound_eur - 1));
    }
  }
  counters["speedup"] = counters["clp_ms"] / counters["kernel_ms"];
}

void run(const std::vector<std::string>& arguments) {
  if (arguments.empty()) throw InputError("Usage: derfolio_bench STUDY [ASSET=SIZE]...");
  const Session session(load_study(arguments[0]));
  const Portfolio portfolio = make_portfolio(session.study(), std::span(arguments).subspan(1));
  std::vector<Window> windows;
  for (std::size_t w = 0; w < session.study().grid.windows().size(); w += every_nth_window) {
    windows.push_back(session.marketplace().window(w, portfolio));
  }
  for (const kernel::Target& target : kernel::targets()) {
    benchmark::RegisterBenchmark(target.name.c_str(), compare, windows, target)
        ->Iterations(1)
        ->Unit(benchmark::kSecond);
  }
  benchmark::RunSpecifiedBenchmarks();
}

}  // namespace
}  // namespace derfolio

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    derfolio::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
