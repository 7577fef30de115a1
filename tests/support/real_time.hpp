#pragma once

#include <map>
#include <string>
#include <vector>

#include "derfolio/workflow/session.hpp"
#include "support/folder.hpp"

namespace derfolio::test {

/// Columns of hours from 2024-05-06 in UTC. In a study's text, `$name` stands for one of them.
using HourlyColumns = std::map<std::string, std::vector<double>>;

/// Whether a study is run by its own strategy, or backtested.
enum class RunAs { strategy, backtest };

/// A study whose series are in a file, run window by window at its smallest sizes.
class Operated {
 public:
  Operated(const std::string& text, const HourlyColumns& hours,
           const std::vector<std::string>& keys = {}, RunAs how = RunAs::strategy);

  [[nodiscard]] const Session& session() const { return session_; }
  [[nodiscard]] const std::vector<WindowResult>& windows() const { return windows_; }
  [[nodiscard]] const Plan& day(std::size_t index) const { return windows_.at(index).plan.value(); }
  /// Over all windows, in the first scenario.
  [[nodiscard]] double profit_eur() const;

 private:
  Session session_;
  std::vector<WindowResult> windows_;
};

/// `first`, and then `rest` up to the end of so many days.
std::vector<double> hours_of(std::vector<double> first, double rest, std::size_t days = 1);

}  // namespace derfolio::test
