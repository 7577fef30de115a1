// Diving: fix some fractional integers, solve again from the last basis, and repeat.
#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "milp/simplex.hpp"

namespace derfolio::milp {
namespace {

/// The diving heuristic, which seeks a good integer solution without a search tree.
class Diver {
 public:
  Diver(const Program& program, std::span<const Turn> turns, const Monitor& monitor)
      : program_(&program), turns_(turns), monitor_(&monitor) {
    load(program, solver_);
    solver_.setDblParam(OsiPrimalTolerance, fine_tolerance);
    for (int j = 0; j < solver_.getNumCols(); ++j) {
      if (variable(j).integer) integers_.push_back(j);
    }
  }

  /// An eager choice is a bet, so it also tries without any.
  std::optional<Solution> run() {
    const auto relaxation = solve_loaded(solver_, *monitor_);
    if (!relaxation) return {};
    const std::unique_ptr<CoinWarmStart> root(solver_.getWarmStart());
    descend();
    if (has_bet_) {
      for (const int j : integers_) turn(j).eager ? fix(j, 0) : release(j);
      solver_.setWarmStart(root.get());
      if (resolve()) descend();
    }
    if (best_) best_->bound = relaxation->bound;
    return best_;
  }

 private:
  static constexpr double trace = 1e-8;

  [[nodiscard]] const Program::Variable& variable(int j) const {
    return program_->variables[static_cast<std::size_t>(j)];
  }
  [[nodiscard]] const Turn& turn(int j) const { return turns_[static_cast<std::size_t>(j)]; }
  [[nodiscard]] double objective() const { return -solver_.getObjValue(); }
  [[nodiscard]] bool is_promising() const { return !best_ || objective() > best_->objective; }
  double& value(int j) { return values_[static_cast<std::size_t>(j)]; }
  void fix(int j, double at) { solver_.setColBounds(j, at, at); }
  void release(int j) { solver_.setColBounds(j, variable(j).low, variable(j).high); }

  bool resolve() {
    solver_.resolve();
    monitor_->throw_if_stopped();
    return solver_.isProvenOptimal();
  }

  void descend() {
    while (is_promising()) {
      const auto open = next_to_fix();
      if (open.empty()) return keep();
      for (const int j : integers_) {
        if (turn(j).rank < turn(open.front()).rank) fix(j, std::round(value(j)));
      }
      if (open.size() > 1 && fix_at_nearest(open)) continue;
      if (!fix_one(open.front())) return;
    }
  }

  void keep() {
    for (const int j : integers_) fix(j, std::round(value(j)));
    if (!resolve() || !is_promising()) return;
    values_.assign(solver_.getColSolution(), solver_.getColSolution() + values_.size());
    best_ = {.values = values_, .objective = objective()};
  }

  /// Moves a variable, if that costs nothing and every row still holds.
  bool shift_freely(int j, double to) {
    const double move = to - value(j);
    if (move * variable(j).gain < 0) return false;
    const auto column = solver_.getMatrixByCol()->getVector(j);
    const auto size = static_cast<std::size_t>(column.getNumElements());
    const std::span rows(column.getIndices(), size);
    const std::span factors(column.getElements(), size);
    for (std::size_t k = 0; k < size; ++k) {
      const auto row = static_cast<std::size_t>(rows[k]);
      const double moved = activities_[row] + move * factors[k];
      if (moved < program_->rows[row].low - trace || moved > program_->rows[row].high + trace)
        return false;
    }
    for (std::size_t k = 0; k < size; ++k)
      activities_[static_cast<std::size_t>(rows[k])] += move * factors[k];
    value(j) = to;
    return true;
  }

  /// Of the earliest rank that has a fraction which matters, the largest one of each group.
  std::vector<int> next_to_fix() {
    values_.assign(solver_.getColSolution(), solver_.getColSolution() + solver_.getNumCols());
    activities_.assign(solver_.getRowActivity(), solver_.getRowActivity() + solver_.getNumRows());
    std::map<std::pair<int, std::size_t>, int> largest;
    for (const int j : integers_) {
      if (std::abs(value(j) - std::round(value(j))) < trace) continue;
      if (shift_freely(j, std::floor(value(j))) || shift_freely(j, std::ceil(value(j)))) continue;
      int& chosen = largest.try_emplace({turn(j).rank, turn(j).group}, j).first->second;
      if (value(j) > value(chosen) + trace) chosen = j;
    }
    std::vector<int> open;
    for (const auto& [place, j] : largest) {
      if (place.first == largest.begin()->first.first) open.push_back(j);
    }
    if (open.empty() || !turn(open.front()).eager) return open;
    // A bet in the middle would leave no room on either side, so the earliest fair one goes first.
    constexpr double fair_share = 0.25;
    const double most = value(std::ranges::max(open, {}, [&](int j) { return value(j); }));
    return {*std::ranges::find_if(open, [&](int j) { return value(j) >= fair_share * most; })};
  }

  bool fix_at_nearest(const std::vector<int>& open) {
    for (const int j : open) fix(j, std::round(value(j)));
    if (resolve()) return true;
    for (const int j : open) release(j);
    return false;
  }

  bool fix_one(int j) {
    const auto gain_at = [&](double side) {
      fix(j, side);
      return resolve() ? objective() : -infinity;
    };
    if (turn(j).eager) {
      has_bet_ = true;
      return gain_at(1) > -infinity || gain_at(0) > -infinity;
    }
    const double near = std::round(value(j));
    const double far = near > value(j) ? near - 1 : near + 1;
    const double far_gain = gain_at(far);
    const double near_gain = gain_at(near);
    return (near_gain >= far_gain ? near_gain : gain_at(far)) > -infinity;
  }

  const Program* program_;
  std::span<const Turn> turns_;
  const Monitor* monitor_;
  OsiClpSolverInterface solver_;
  std::vector<int> integers_;
  std::vector<double> values_;
  std::vector<double> activities_;
  bool has_bet_ = false;
  std::optional<Solution> best_;
};

}  // namespace

std::optional<Solution> dive(const Program& program, std::span<const Turn> turns,
                             const Monitor& monitor) {
  return Diver(program, turns, monitor).run();
}

}  // namespace derfolio::milp
