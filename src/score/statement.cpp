#include "derfolio/score/statement.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "derfolio/core/statistics.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {

const StatementLine* Statement::find(std::string_view name) const {
  const auto found = std::ranges::find(lines, name, &StatementLine::name);
  return found != lines.end() ? &*found : nullptr;
}

const StatementLine& Statement::operator[](std::string_view name) const {
  if (const StatementLine* line = find(name)) return *line;
  throw std::out_of_range("A statement has no " + std::string(name));
}

Statement statement_of(std::span<const Account> samples) {
  Statement statement;
  for (const auto& [name, unit, values] : samples) {
    PairMoments moments;
    for (const double value : values) moments.add(value, 0);
    statement.lines.push_back({name, unit, mean(values)});
    if (values.size() > 1)
      statement.lines.back().standard_error = moments.deviation() / std::sqrt(moments.count());
  }
  return statement;
}

Statement statement_of(const Study& study, const Portfolio& portfolio,
                       std::span<const WindowResult> windows) {
  const std::size_t scenarios = windows.front().profits_eur.size();
  const double opex = Costs(study, portfolio).opex_annual_eur;
  std::vector<Account> totals{{"profit_eur", "EUR/year", std::vector(scenarios, -opex)}};
  for (const Account& account : windows.front().accounts) {
    totals.push_back({account.name, account.unit + "/year", std::vector<double>(scenarios)});
  }
  for (std::size_t w = 0; const WindowResult& window : windows) {
    const double per_year = study.per_year(w++);
    add_scaled(totals.front().by_scenario, per_year, window.profits_eur);
    for (std::size_t i = 0; i < window.accounts.size(); ++i) {
      add_scaled(totals[i + 1].by_scenario, per_year, window.accounts[i].by_scenario);
    }
  }
  return statement_of(totals);
}

}  // namespace derfolio
