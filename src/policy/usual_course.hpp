#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "derfolio/simulate/information.hpp"

namespace derfolio {

/// A store's usual course through a window, and the corridor around it.
///
/// On its usual course a store charges towards its edge level: a battery idles, and a pool buys
/// what it uses. The corridor holds the levels from which a pool can still meet the window's
/// demand.
class UsualCourse {
 public:
  /// The store must outlive it. `supply_mw` is what the grid can give it in each step.
  UsualCourse(const Store& store, Hours step, Mwh start, std::span<const double> supply_mw);

  [[nodiscard]] const Store& store() const { return *store_; }
  [[nodiscard]] Mw power(std::size_t t) const { return powers_[t]; }
  /// At the start of step `t`, which may be the one after the last.
  [[nodiscard]] Mwh level(std::size_t t) const { return levels_[t]; }
  /// What its rating and its curves allow, and keeps it in the corridor.
  [[nodiscard]] PowerRange range(std::size_t t, Mwh level) const {
    return step(t).range(level, corridor_[t]);
  }
  /// The power beyond the usual that would be rid of an excess level within some time.
  [[nodiscard]] Mw restoring(std::size_t t, Mwh excess, Hours time) const;

 private:
  [[nodiscard]] StoreStep step(std::size_t t) const { return {*store_, t, step_}; }

  const Store* store_;
  Hours step_;
  std::vector<LevelRange> corridor_;
  std::vector<Mw> powers_;
  std::vector<Mwh> levels_;
};

/// A window as it is forecast, with all stores on their usual course.
struct UsualWindow {
  StepRange steps;
  Problem forecast;
  std::vector<UsualCourse> courses = {};
  std::vector<double> bids_mw = {};  ///< The sites' forecast, less what the pools usually charge.
};

/// The usual windows that are not yet over. Each starts at the levels at which the last one ends.
class UsualWindows {
 public:
  /// The one that holds a step. It stays valid until it is over.
  const UsualWindow& at(std::size_t step, const Information& known);

 private:
  void add_next(const Information& known);

  std::deque<UsualWindow> windows_;
  std::size_t next_ = 0;
};

}  // namespace derfolio
