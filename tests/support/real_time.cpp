#include "support/real_time.hpp"

#include <fmt/format.h>

#include <regex>

#include "derfolio/score/backtest.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio::test {
namespace {

Study study_on(const std::string& text, const HourlyColumns& hours,
               const std::vector<std::string>& keys) {
  const Instant start = Zone().midnight(make_date(2024, 5, 6).value());
  std::string csv = "time";
  for (const auto& [name, values] : hours) csv += "," + name;
  for (std::size_t t = 0; !hours.empty() && t < hours.begin()->second.size(); ++t) {
    csv += "\n" + format_utc(start + std::chrono::hours(t));
    for (const auto& [name, values] : hours) csv += fmt::format(",{}", values.at(t));
  }
  const Folder folder;
  folder.write("hours.csv", csv);
  return folder.study(std::regex_replace(text, std::regex(R"(\$(\w+))"),
                                         R"({ file = "hours.csv", column = "$1" })"),
                      keys);
}

std::vector<WindowResult> run_all(const Session& session, RunAs how) {
  const Portfolio portfolio = make_portfolio(session.study());
  if (how == RunAs::strategy)
    return session.evaluator().run(portfolio, {.plan = true, .accounts = true}, "",
                                   Monitor::none());
  return Backtester(session.evaluator(), session.generator())
      .run_windows(portfolio, session.study().grid.windows().size(), Monitor::none());
}

}  // namespace

Operated::Operated(const std::string& text, const HourlyColumns& hours,
                   const std::vector<std::string>& keys, RunAs how)
    : session_(study_on(text, hours, keys)), windows_(run_all(session_, how)) {}

double Operated::profit_eur() const {
  double eur = 0;
  for (const WindowResult& window : windows_) eur += window.profits_eur[0];
  return eur;
}

std::vector<double> hours_of(std::vector<double> first, double rest, std::size_t days) {
  first.resize(24 * days, rest);
  return first;
}

}  // namespace derfolio::test
