#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "derfolio/plan/planner.hpp"

namespace derfolio {

/// A figure per year: the mean over scenarios or fleets.
struct StatementLine {
  std::string name;
  std::string unit;
  double mean = 0;
  std::optional<double> standard_error;  ///< Of the mean. A single sample has none.
};

/// `profit_eur` after fixed opex, and the accounts of the schedules.
struct Statement {
  std::vector<StatementLine> lines;

  /// Null for a name that it lacks.
  [[nodiscard]] const StatementLine* find(std::string_view name) const;
  /// Throws `std::out_of_range` for a name that it lacks.
  [[nodiscard]] const StatementLine& operator[](std::string_view name) const;
};

/// Of windows that were run without `Request::accounts`, it holds the profit alone.
Statement statement_of(const Study& study, const Portfolio& portfolio,
                       std::span<const WindowResult> windows);

/// The mean and its standard error for each account.
Statement statement_of(std::span<const Account> samples);

}  // namespace derfolio
