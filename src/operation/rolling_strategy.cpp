// Stage 2 in stretches of a few hours, with the levels carried over.
#include <utility>

#include "derfolio/solver/rolling.hpp"
#include "operation/sequence.hpp"
#include "operation/strategies.hpp"

namespace derfolio {
namespace {

class RollingStrategy final : public SequentialStrategy {
 public:
  using SequentialStrategy::SequentialStrategy;

 private:
  [[nodiscard]] Course start(const Portfolio& portfolio, const Request& request,
                             const Monitor& monitor) const override {
    return [&, levels = std::vector<std::vector<double>>()](std::size_t window) mutable {
      const Study& study = scenario_set().study();
      Problem program = program_of(scenario_set(), portfolio, window, request);
      open_ends(program.fleet, study.operation.stored_eur_per_mwh);
      levels.resize(program.fleet.stores.size());
      for (std::size_t i = 0; i < levels.size(); ++i)
        program.fleet.stores[i].carried_mwh = levels[i];

      const auto stretches =
          study.grid.blocks(study.grid.windows()[window], study.operation.rolling.value());
      WindowSolution solution =
          solve_rolling(program, stretches, request.solver.value_or(study.solver), monitor);
      for (std::size_t i = 0; i < levels.size(); ++i) {
        const auto last = solution.schedule.stores[i].level_mwh.row(program.steps() - 1);
        if (program.fleet.stores[i].open_end) levels[i].assign(last.begin(), last.end());
      }
      return result_of(std::move(program), std::move(solution), request);
    };
  }
};

}  // namespace

std::unique_ptr<Strategy> make_rolling_strategy(const ScenarioSet& scenario_set) {
  return std::make_unique<RollingStrategy>(scenario_set);
}

}  // namespace derfolio
