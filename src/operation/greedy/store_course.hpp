#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/model/problem.hpp"

namespace derfolio::greedy {

/// Power is what a store adds to the grid, so a charge is negative.
struct PowerRange {
  double low;
  double high;
};

/// A store's usual course through a window, and the corridor around it.
///
/// On its usual course a store charges towards its edge level: a battery idles, and a pool buys
/// what it uses. The corridor holds the levels from which a pool can still meet the window's
/// demand.
class StoreCourse {
 public:
  /// The store must outlive it.
  StoreCourse(const Store& store, double step_hours, double usual_start_mwh);

  [[nodiscard]] const Store& store() const { return *store_; }
  [[nodiscard]] double usual_power_mw(std::size_t t) const { return steps_[t].usual_power_mw; }
  /// At the start of step `t`, which may be the one after the last.
  [[nodiscard]] double usual_level_mwh(std::size_t t) const { return steps_[t].usual_level_mwh; }

  /// What its rating and its curves allow, and keeps it in the corridor.
  [[nodiscard]] PowerRange range(std::size_t t, double level_mwh) const;
  /// The power beyond the usual that would be rid of an excess level within so many hours.
  [[nodiscard]] double restoring_mw(std::size_t t, double excess_mwh, double hours) const;
  [[nodiscard]] double level_after(std::size_t t, double level_mwh, double power_mw) const;

 private:
  struct Step {
    double floor_mwh = 0;  ///< At the end of the step.
    double ceiling_mwh = 0;
    double usual_power_mw = 0;
    double usual_level_mwh = 0;
  };

  [[nodiscard]] PowerRange limits(std::size_t t, double level_mwh) const;
  /// The power that adds this much to the level, over so many hours.
  [[nodiscard]] double power_to_add(std::size_t t, double mwh, double hours) const;

  const Store* store_;
  double step_hours_;
  std::vector<Step> steps_;
};

}  // namespace derfolio::greedy
