#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <memory>

#include "policy/policies.hpp"
#include "policy/usual_course.hpp"

/// The greedy index of Falabretti, Gulotta and Spinelli. docs/real-time.md has its formulas.
namespace derfolio {

/// What a MWh earns in each service of one direction. So downward prices are negated, and more is
/// always better.
struct Earnings {
  /// Of a product that is not on the market, or has no past yet.
  static constexpr double nothing = -std::numeric_limits<double>::infinity();

  std::array<double, 2> by_service{nothing, nothing};

  [[nodiscard]] double best(Serves serves) const {
    return std::max(serves[0] ? by_service[0] : nothing, serves[1] ? by_service[1] : nothing);
  }
};

/// Wear is paid per MWh discharged. Each direction is ranked with half of it.
inline double wear_one_way(const Store& store) { return store.wear_eur_per_mwh / 2; }

std::shared_ptr<DispatchPolicy> make_merit_order_dispatch(std::shared_ptr<UsualWindows> usual);

}  // namespace derfolio
