#include "derfolio/model/congestion.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace derfolio {
namespace {

/// What a solver's residuals may leave beyond a limit.
constexpr double overflow_trace_mw = 2e-7;
/// The same where offers fill the limit, so that nothing is left to curtail.
constexpr double offers_trace_mw = 1e-5;

Matrix exchange_mw(const Schedule& schedule) {
  Matrix flow = schedule.surplus_mw;
  for (std::size_t t = 0; t < flow.rows(); ++t) {
    const double sold = schedule.position_mw(t);
    for (std::size_t s = 0; s < flow.cols(); ++s) flow(t, s) += sold - schedule.shortfall_mw(t, s);
  }
  return flow;
}

/// Moves the exchange of one step and scenario at a time.
class Throttle {
 public:
  Throttle(const Problem& problem, Schedule& schedule)
      : problem_(&problem),
        fleet_(&problem.fleet),
        trace_mw_(problem.capacity.empty() ? overflow_trace_mw : offers_trace_mw),
        schedule_(&schedule),
        by_margin_(fleet_->curtailments.size()) {
    std::iota(by_margin_.begin(), by_margin_.end(), 0);
    std::ranges::stable_sort(
        by_margin_, {}, [&](std::size_t i) { return fleet_->curtailments[i].margin_eur_per_mwh; });
  }

  /// Takes what the offers of a step leave of the limit.
  void open_step(std::size_t t) {
    limit_ = problem_->free_limit(t);
    for (std::size_t i = 0; i < problem_->providers() && !problem_->capacity.empty(); ++i) {
      const Readiness all = readiness_of(*problem_, *schedule_, i, t);
      const Readiness sold = sold_readiness(problem_->capacity, i, t);
      limit_.export_mw -= all.up_mw - sold.up_mw;
      limit_.import_mw -= all.down_mw - sold.down_mw;
    }
  }

  bool fit(std::size_t t, std::size_t s, double flow_mw) {
    flow_mw = curtail(t, s, flow_mw);
    for (std::size_t i = 0; i < fleet_->generators.size(); ++i) {
      const Generator& plant = fleet_->generators[i];
      double& power = schedule_->generated_mw[i](t, s);
      const bool down = excess(flow_mw) > 0;
      std::size_t level = plant.nearest_level(power);
      while (down ? excess(flow_mw) > trace_mw_ && level > 0
                  : excess(flow_mw) < -trace_mw_ && level < plant.levels()) {
        const double next = plant.power_mw(down ? --level : ++level);
        flow_mw = curtail(t, s, flow_mw + next - power);
        power = next;
      }
    }
    return std::abs(excess(flow_mw)) <= trace_mw_;
  }

 private:
  [[nodiscard]] double excess(double flow_mw) const {
    return flow_mw - std::min(std::max(flow_mw, -limit_.import_mw), limit_.export_mw);
  }

  double curtail(std::size_t t, std::size_t s, double flow_mw) {
    for (const std::size_t i : by_margin_) {
      double& curtailed = schedule_->curtailed_mw[i](t, s);
      const double more = std::clamp(excess(flow_mw), -curtailed,
                                     fleet_->curtailments[i].limit_mw(t, s) - curtailed);
      curtailed += more;
      flow_mw -= more;
    }
    return flow_mw;
  }

  const Problem* problem_;
  const Devices* fleet_;
  double trace_mw_;
  GridLimit limit_ = {};
  Schedule* schedule_;
  std::vector<std::size_t> by_margin_;
};

}  // namespace

double Branch::loading(std::size_t step, std::size_t scenario) const {
  constexpr double idle_mw = 1e-6;
  const double flow = flow_mw(step, scenario);
  if (std::abs(flow) < idle_mw) return 0;
  return std::min(1.0, std::abs(flow) / (flow > 0 ? limit.export_mw : limit.import_mw));
}

std::vector<Branch> branches_of(const Problem& problem, const Schedule& schedule) {
  std::vector<Branch> branches;
  if (problem.limit)
    branches.push_back({sole_connection_name, *problem.limit, exchange_mw(schedule)});
  for (std::size_t i = 0; i < problem.grid.connections.size(); ++i) {
    const PowerGrid::Connection& connection = problem.grid.connections[i];
    branches.push_back({connection.name, connection.limit, schedule.connection_mw[i]});
  }
  for (std::size_t i = 0; i < problem.grid.lines.size(); ++i) {
    const PowerGrid::Line& line = problem.grid.lines[i];
    branches.push_back({line.name, {line.limit_mw, line.limit_mw}, schedule.line_mw[i]});
  }
  return branches;
}

bool keep_grid_limit(const Problem& problem, Schedule& schedule) {
  if (!problem.limit) return true;
  const Matrix flow = exchange_mw(schedule);
  Throttle throttle(problem, schedule);
  bool fits = true;
  for (std::size_t t = 0; t < flow.rows(); ++t) {
    throttle.open_step(t);
    for (std::size_t s = 0; s < flow.cols(); ++s) fits = throttle.fit(t, s, flow(t, s)) && fits;
  }
  settle(problem, schedule);
  return fits;
}

}  // namespace derfolio
