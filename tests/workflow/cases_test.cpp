// Runs every folder of tests/cases. Its README gives the tolerances.
#include <cmath>
#include <nlohmann/json.hpp>

#include "derfolio/core/files.hpp"
#include "derfolio/results/json.hpp"
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/folder.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

std::vector<std::string> case_names() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(source_folder / "tests/cases")) {
    if (entry.is_directory()) names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

/// Replays every schedule that claims to be feasible.
/// The independent implementation does not book what the stores gain over a study.
nlohmann::json without_stored_energy(nlohmann::json result) {
  const double eur = result["operation"]["stored_energy_eur"]["value"];
  for (const std::string key :
       {"expected_profit_eur", "cvar_eur", "cvar_window_eur", "cvar_year_eur",
        "operating_result_eur", "operating_result_bound_eur", "fitness", "roi_expected",
        "roi_cvar"}) {
    if (eur == 0 || result[key].is_null()) continue;
    result[key] = result[key].get<double>() -
                  eur / (key.ends_with("_eur") ? 1 : result["capex_annual_eur"].get<double>());
  }
  return result;
}

nlohmann::json run_case(const std::string& name, const std::vector<std::string>& overrides) {
  const Session session(validation_case(name, overrides));
  const Study& study = session.study();
  const Portfolio portfolio = make_portfolio(study);
  const Outcome outcome = evaluate(session, portfolio, {.showcase = true});
  if (study.solver.effort != Effort::relaxed) {
    double total = 0;
    for (const Plan& plan : outcome.details.value().showcase.value().plans) {
      const Replay replayed = replay(plan.window, plan.schedule);
      EXPECT_THAT(replayed.violations, testing::IsEmpty());
      for (const double profit : replayed.profits) total += profit;
    }
    double expected = total / static_cast<double>(study.scenario_count) / study.grid.years();
    for (const Size& size : study.sizes) expected -= size.opex_eur_per_year * size.values.min;
    EXPECT_NEAR(outcome.evaluations[0].expected_profit_eur, expected, 1e-3);
  }
  return without_stored_energy(nlohmann::json::parse(to_json(outcome)));
}

double money_scale(const nlohmann::json& expected) {
  return std::abs(expected["operating_result_eur"].get<double>()) +
         expected["capex_annual_eur"].get<double>();
}

void expect_figures(const nlohmann::json& found, const nlohmann::json& expected, double tolerance) {
  for (const auto& [key, value] : expected.items()) {
    double scale = money_scale(expected);
    if (key.ends_with("_mwh")) scale = value.get<double>();
    if (key == "fitness" || key.starts_with("roi"))
      scale /= expected["capex_annual_eur"].get<double>();
    EXPECT_NEAR(found[key].get<double>(), value.get<double>(), tolerance * scale) << key;
  }
}

void expect_line_flows(const std::string& name, const nlohmann::json& expected) {
  const Session session(validation_case(name, {"solver.effort=exact", "solver.gap=1e-7"}));
  const Plan plan = plan_window(session, make_portfolio(session.study()), 0);
  ASSERT_EQ(expected.size(), plan.window.grid.lines.size());
  for (std::size_t l = 0; l < expected.size(); ++l) {
    const auto flow = plan.schedule.line_mw[l].values();
    EXPECT_THAT(
        std::vector(flow.begin(), flow.end()),
        testing::Pointwise(testing::DoubleNear(1e-5),
                           expected[plan.window.grid.lines[l].name].get<std::vector<double>>()));
  }
}

class ValidationCase : public testing::TestWithParam<std::string> {};

TEST_P(ValidationCase, MatchesTheIndependentSolvers) {
  const std::string& name = GetParam();
  const auto expected = nlohmann::json::parse(
      read_file(source_folder / "tests/cases" / name / "expected.json", 10'000));
  if (expected.contains("forecast")) {
    expect_figures(run_case(name, {}), expected["forecast"], 1e-9);
    return;
  }
  if (expected.contains("line_mw")) expect_line_flows(name, expected["line_mw"]);
  const double exact = expected["exact"]["operating_result_eur"];
  const double slack = 1e-6 * money_scale(expected["exact"]);
  for (const std::string engine : {"solver.engine=auto", "solver.engine=cbc"}) {
    SCOPED_TRACE(engine);
    const auto relaxed = run_case(name, {engine, "solver.effort=relaxed"});
    if (expected.contains("relaxed")) expect_figures(relaxed, expected["relaxed"], 1e-6);
    EXPECT_EQ(relaxed["fallback_windows"], 0);
    expect_figures(run_case(name, {engine, "solver.effort=exact", "solver.gap=1e-7"}),
                   expected["exact"], 1e-5);
    const auto rounded = run_case(name, {engine});
    EXPECT_LE(rounded["operating_result_eur"].get<double>(), exact + slack);
    EXPECT_GE(rounded["operating_result_bound_eur"].get<double>(), exact - slack);
  }
}

INSTANTIATE_TEST_SUITE_P(All, ValidationCase, testing::ValuesIn(case_names()),
                         [](const auto& instance) { return instance.param; });

}  // namespace
}  // namespace derfolio::test
