#pragma once

#include <functional>

#include "derfolio/operation/strategy.hpp"

namespace derfolio {

/// A strategy under which each window starts where the last one ended.
class SequentialStrategy : public Strategy {
 public:
  explicit SequentialStrategy(const ScenarioSet& scenario_set) : scenario_set_(&scenario_set) {}

  [[nodiscard]] bool carries_state() const final { return true; }

  [[nodiscard]] WindowResult run(const Portfolio& portfolio, std::size_t window,
                                 const Request& request, const Monitor& monitor) const final {
    return std::move(run_first(window + 1, portfolio, request, monitor).back());
  }

  [[nodiscard]] std::vector<WindowResult> run_in_order(const Portfolio& portfolio,
                                                       const Request& request,
                                                       const Monitor& monitor) const final {
    return run_first(scenario_set_->study().grid.windows().size(), portfolio, request, monitor);
  }

 protected:
  /// Is called with each window in turn.
  using Course = std::function<WindowResult(std::size_t)>;

  /// The arguments outlive the course.
  [[nodiscard]] virtual Course start(const Portfolio& portfolio, const Request& request,
                                     const Monitor& monitor) const = 0;
  [[nodiscard]] const ScenarioSet& scenario_set() const { return *scenario_set_; }

 private:
  [[nodiscard]] std::vector<WindowResult> run_first(std::size_t count, const Portfolio& portfolio,
                                                    const Request& request,
                                                    const Monitor& monitor) const {
    const Course course = start(portfolio, request, monitor);
    std::vector<WindowResult> results;
    for (std::size_t window = 0; window < count; ++window) {
      monitor.throw_if_stopped();
      results.push_back(course(window));
    }
    return results;
  }

  const ScenarioSet* scenario_set_;
};

}  // namespace derfolio
