#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "derfolio/study/study.hpp"

namespace derfolio {

/// The position of the size called `ASSET` or `ASSET.KEY`.
std::optional<std::size_t> find_size(const Study& study, std::string_view name);
/// What to tell a user who named a size that does not exist.
std::string no_such_size(const Study& study, std::string_view name);
std::vector<std::size_t> ranged_sizes(const Study& study);

/// Every size at its minimum, but for those that an `ASSET=SIZE` sets. Throws `InputError`.
Portfolio make_portfolio(const Study& study, std::span<const std::string> assignments = {});
/// The same sites alone.
Portfolio without_flexibility(const Study& study, Portfolio portfolio);
/// The ranged sizes, as in `battery 2.5 MW, cars 40 units`.
std::string describe(const Study& study, const Portfolio& portfolio);

/// For each size, what one unit of it costs.
struct UnitCosts {
  explicit UnitCosts(const Study& study);

  std::vector<double> investment_eur;
  std::vector<double> capex_annual_eur;
  std::vector<double> opex_annual_eur;
};

}  // namespace derfolio
