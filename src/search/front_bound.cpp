// The front is a staircase over the cost. A stair reaches up to the cost of the next, and the peak
// of the bound within that budget says how much higher it could be. Bounds only fall, so a stair
// is looked at anew only while its old bound makes it the widest.
#include "search/front_bound.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "search/integer_program.hpp"

namespace derfolio::search {
namespace {

/// The best scored gain for all budgets up to the next point of the front.
struct Stair {
  double gain;
  double budget = std::numeric_limits<double>::infinity();
  double bound = 0;
  bool is_fresh = false;
  std::optional<Genome> peak = {};
};

Space within(double budget, const Linear& cost, Space space) {
  if (std::isinf(budget)) return space;
  space.limits.push_back(-cost);
  space.limits.back().constant += budget;
  return space;
}

}  // namespace

void FrontBound::add(double cost, double gain) {
  double& best = gain_by_cost_.try_emplace(cost, gain).first->second;
  best = std::max(best, gain);
}

double FrontBound::proven_within(double budget) const {
  double bound = std::numeric_limits<double>::infinity();
  for (auto known = bound_by_budget_.lower_bound(budget); known != bound_by_budget_.end(); ++known)
    bound = std::min(bound, known->second);
  return bound;
}

FrontBound::Widest FrontBound::widest(const Space& space, const Linear& cost,
                                      const UpperBound& gain) {
  // Above the tolerance of CBC, so that a budget shuts out the point that ends it.
  const double margin = 1e-5 * steepest(cost);
  if (auto cheaper = within(gain_by_cost_.begin()->first - margin, cost, space).find_allowed())
    return {.genome = std::move(cheaper)};

  std::vector<Stair> stairs;
  for (const auto& [own_cost, own_gain] : gain_by_cost_) {
    if (!stairs.empty() && own_gain <= stairs.back().gain) continue;
    if (!stairs.empty()) stairs.back().budget = own_cost - margin;
    stairs.push_back({own_gain});
  }
  for (Stair& stair : stairs) stair.bound = proven_within(stair.budget);
  while (true) {
    Stair& stair = *std::ranges::max_element(stairs, {},
                                             [](const Stair& one) { return one.bound - one.gain; });
    if (stair.is_fresh) return {std::max(0.0, stair.bound - stair.gain), stair.peak};
    const UpperBound::Peak peak = gain.peak(within(stair.budget, cost, space), stair.gain);
    stair.bound = bound_by_budget_[stair.budget] = std::min(stair.bound, peak.bound);
    stair.peak = peak.genome;
    stair.is_fresh = true;
  }
}

}  // namespace derfolio::search
