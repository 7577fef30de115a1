#include "derfolio/workflow/optimize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "derfolio/core/statistics.hpp"
#include "derfolio/results/json.hpp"
#include "derfolio/study/portfolio.hpp"
#include "support/folder.hpp"
#include "support/property.hpp"

namespace derfolio::test {
namespace {

using Keys = std::vector<std::string>;

const Keys ranged_flexibility{"assets.battery.size_mw={min=0, max=6, step=2}",
                              "assets.chp.size_mw={min=0, max=2, step=1}",
                              "assets.cars.units={min=0, max=400, step=200}",
                              "assets.heaters.units={min=0, max=200, step=200}",
                              "search.population=6",
                              "search.polish_windows=0"};
const std::string ranged_wind = "assets.wind.size_mw={min=0, max=8, step=4}";

Study ranged_case(Keys keys, const std::string& name = "all_assets") {
  keys.insert(keys.begin(), ranged_flexibility.begin(), ranged_flexibility.end());
  return validation_case(name, keys);
}

std::vector<Portfolio> every_portfolio(const Study& study) {
  std::vector<Portfolio> all{{}};
  for (const Size& size : study.sizes) {
    std::vector<Portfolio> longer;
    for (const Portfolio& portfolio : all) {
      for (std::size_t i = 0; i < size.values.count(); ++i) {
        longer.push_back(portfolio);
        longer.back().push_back(size.values.at(i));
      }
    }
    all = longer;
  }
  return all;
}

Keys random_keys(Random& random) {
  Keys keys{fmt::format("risk.beta={}", one_of(random, {0.0, 0.5, 1.0})),
            fmt::format("assets.cars.v2g={}", random.chance(0.5)),
            fmt::format("search.objective={}", one_of(random, {"roi", "profit"})),
            fmt::format("study.seed={}", random.below(100)),
            fmt::format("assets.chp.capex_eur_per_mw={}", between(random, 1e5, 2e6)),
            "search.joint=true"};
  if (random.chance(0.5)) {
    keys.emplace_back(
        "assets.battery={type='battery', size_mw={min=0, max=2, step=2}, energy_mwh={min=0, max=4, "
        "step=2}, capex_eur_per_mw=5e4, capex_eur_per_mwh=5e4}");
  }
  if (random.chance(0.5)) keys.insert(keys.end(), {ranged_wind, "assets.cars.units=50"});
  return keys;
}

TEST(Bounds, EveryPlaneAndTheBoundLieAboveEveryPortfolio) {
  for_all(8, [](Random& random) {
    const Session session(
        ranged_case(random_keys(random), one_of(random, {"all_assets", "all_assets_penalty"})));
    const auto all = session.evaluator().evaluate(every_portfolio(session.study()));
    const Outcome outcome = optimize(session);
    const double tolerance = session.study().search.genetic.tolerance;
    for (const Evaluation& other : all) {
      EXPECT_GE(outcome.search->fitness_bound.value(),
                relaxed_fitness(session.study(), other) - 0.01 * tolerance);
      for (const Evaluation& scored : outcome.search->checkpoint) {
        EXPECT_GE(dot(scored.slopes_eur, other.portfolio), other.relaxed_result_eur.value() - 0.2);
      }
    }
    EXPECT_LE(outcome.search_gap().value(), tolerance);
    EXPECT_LT(outcome.evaluations.size(), all.size() / 2);
  });
}

TEST(Bounds, TheFinalistsAreRoundedAndNoRelaxedScoreLeadsThem) {
  for_all(6, [](Random& random) {
    const Session session(ranged_case(random_keys(random)));
    const auto all = session.evaluator().evaluate(every_portfolio(session.study()));
    const Outcome outcome = optimize(session);
    ASSERT_EQ(outcome.finalists.size(), 3);
    for (const Finalist& finalist : outcome.finalists) {
      const Evaluation& row = outcome.evaluations[finalist.row];
      EXPECT_FALSE(row.relaxed);
      EXPECT_EQ(row.fitness,
                std::ranges::find(all, row.portfolio, &Evaluation::portfolio)->fitness);
    }
    for (const Evaluation& row : outcome.evaluations) {
      if (!row.relaxed) continue;
      EXPECT_LT(row.fitness, outcome.evaluations[outcome.finalists.back().row].fitness);
    }
    for (const auto& generation : outcome.search->generations)
      EXPECT_LE(generation.best_fitness, outcome.evaluations[outcome.best()].fitness);
  });
}

TEST(Bounds, OnANetworkOfPlantsEveryPlaneTouchesAndLiesAbove) {
  for_all(3, [](Random& random) {
    const std::string chp =
        "assets.chp={type='chp', bus='e', size_mw={min=0, max=10, step=10}, efficiencies=[0.3, "
        "0.4], fuel_eur_per_mwh=20, heat_demand_mw=6, heat_per_power=1.2, boiler_eur_per_mwh=25, "
        "capex_eur_per_mw=1e6}";
    const Session session(validation_case(
        "network_commitment",
        {"scenarios.count=2", "assets.wind.error.sigma=0.1", "search.objective=profit",
         "search.joint=true", "search.validate=0", "search.finalists=1", "search.polish_windows=0",
         fmt::format("study.seed={}", random.below(100)),
         "assets.wind.size_mw={min=0, max=80, step=40}", "assets.wind.capex_eur_per_mw=1.5e6",
         fmt::format("assets.battery={{type='battery', bus='{}', hours=2, size_mw={{min=0, max=40, "
                     "step=20}}, capex_eur_per_mw=2e5}}",
                     one_of(random, {"c", "d"})),
         chp}));
    const auto portfolios = every_portfolio(session.study());
    std::vector<Evaluation> relaxed(portfolios.size());
    session.evaluator().evaluate(
        portfolios, {.solver = SolverSettings{.effort = Effort::relaxed}},
        [&](std::size_t i, Evaluation one) { relaxed[i] = std::move(one); }, "", Monitor::none());
    const Outcome outcome = optimize(session);
    EXPECT_EQ(outcome.search->stop_reason, "gap_closed");
    for (const Evaluation& scored : outcome.search->checkpoint) {
      for (const Evaluation& other : relaxed) {
        const double plane = scored.intercept_eur + dot(scored.slopes_eur, other.portfolio);
        EXPECT_GE(plane, other.operating_result_eur - 1);
        if (other.portfolio != scored.portfolio) continue;
        EXPECT_NEAR(plane, other.operating_result_eur, 1e-3 * std::abs(plane));
      }
    }
  });
}

TEST(Bounds, AreAbsentWhereACommittedPlantIsSized) {
  const Outcome outcome = optimize(Session(
      validation_case("network_commitment", {"assets.engine.size_mw={min=15, max=25, step=10}",
                                             "search.objective=profit", "search.validate=0"})));
  EXPECT_FALSE(outcome.search->fitness_bound);
}

TEST(Bounds, TheGapOfAFrontHoldsForEveryPortfolio) {
  for_all(6, [](Random& random) {
    Keys keys = random_keys(random);
    const bool is_short = random.chance(0.5);
    keys.insert(keys.end(), {"search.mode=pareto", "search.objectives=['profit', 'investment']",
                             "solver.effort=relaxed", "search.validate=0",
                             is_short ? "search.generations=2" : "search.generations=100"});
    const Session session(ranged_case(keys));
    const Outcome outcome = optimize(session);
    double widest = 0;
    double slack = 0;  // At a beta of 1, the schedules are made for 0.999.
    for (const Evaluation& any : session.evaluator().evaluate(every_portfolio(session.study()))) {
      double best = -1e18;
      for (const std::size_t row : outcome.front().rows) {
        const Evaluation& member = outcome.evaluations[row];
        if (member.investment_eur <= any.investment_eur) best = std::max(best, member.profit_eur());
      }
      slack = std::max(slack, any.relaxed_result_eur.value() - any.operating_result_eur);
      widest = std::max(widest, any.profit_eur() - best);
    }
    EXPECT_GE(outcome.search->front_gap.value(), widest - 1);
    if (is_short) return;
    EXPECT_LT(outcome.search->front_gap.value(), slack + 10);
  });
}

TEST(Bounds, AreAbsentWhereTheyWouldNotHold) {
  for (const std::string key : {"search.bounds=false", "risk.horizon=year", "search.mode=pareto",
                                "operation.strategy=forecast"}) {
    const Outcome outcome = optimize(Session(ranged_case({key, "search.generations=2"})));
    EXPECT_FALSE(outcome.search->fitness_bound) << key;
    EXPECT_EQ(outcome.search->skipped, 0) << key;
  }
}

TEST(Optimize, TheSitesAreChosenFirstUnlessTheSearchIsJoint) {
  const Session session(ranged_case({ranged_wind}));
  const Outcome staged = optimize(session);
  const auto& fleets = staged.search->fleet_stage.value().evaluations;
  ASSERT_EQ(fleets.size(), 3);
  const Evaluation& fleet = *std::ranges::max_element(fleets, {}, &Evaluation::fitness);
  EXPECT_EQ(fleet.strategy, StrategyKind::forecast);
  for (const Evaluation& row : staged.evaluations) EXPECT_EQ(row.portfolio[0], fleet.portfolio[0]);

  const Outcome joint = optimize(Session(ranged_case({ranged_wind, "search.joint=true"})));
  EXPECT_FALSE(joint.search->fleet_stage);
  EXPECT_GE(staged.search->fitness_bound.value(), joint.evaluations[joint.best()].fitness);
}

TEST(Optimize, OfEquallyGoodFleetsTheCheapestGoesOn) {
  const Outcome outcome = optimize(Session(
      ranged_case({"assets.solar.size_mw=0", "assets.wind.size_mw={min=3, max=9, step=1}"})));
  EXPECT_EQ(outcome.evaluations[0].portfolio[0], 3);
  EXPECT_THAT(outcome.warnings, testing::Contains(testing::HasSubstr("score the same")));
}

TEST(Optimize, FinalistsThatCannotBeToldApartAreSaidToBe) {
  const std::string twin =
      "{type='battery', hours=2, size_mw={min=0, max=1, step=1}, capex_eur_per_mw=1}";
  const auto warnings_with = [&](const std::string& rival_hours) {
    return optimize(Session(Folder().study(
                        one_day,
                        {"scenarios.count=4", "market.day_ahead.error.sigma=30", "assets.a=" + twin,
                         "assets.b=" + twin, "assets.b.hours=" + rival_hours,
                         "search.objective=profit", "search.budget_eur=1", "search.finalists=2",
                         "market.imbalance.spread_eur_per_mwh=0"})))
        .warnings;
  };
  const auto too_close = testing::Contains(testing::HasSubstr("finalists' order"));
  EXPECT_THAT(warnings_with("2"), too_close);
  EXPECT_THAT(warnings_with("0.1"), testing::Not(too_close));
}

TEST(Optimize, WithoutRiskTheFrontIsOnePoint) {
  EXPECT_EQ(
      optimize(Session(ranged_case({"risk.alpha=0", "search.mode=pareto", "search.generations=3"})))
          .front()
          .rows.size(),
      1);
}

TEST(Optimize, FindsTheBestProfitWithinTheLimits) {
  const Session session(ranged_case({ranged_wind, "search.joint=true", "search.objective=profit",
                                     "solver.effort=relaxed", "study.interest_rate=0",
                                     "search.budget_eur=11e6", "search.min_generation_mw=9"}));
  const auto allowed = [](const Evaluation& e) {
    return e.investment_eur <= 11e6 && e.portfolio[0] + e.portfolio[1] >= 9;
  };
  auto all = session.evaluator().evaluate(every_portfolio(session.study()));
  std::erase_if(all, std::not_fn(allowed));
  const Outcome outcome = optimize(session);
  EXPECT_TRUE(std::ranges::all_of(outcome.evaluations, allowed));
  EXPECT_EQ(outcome.evaluations[outcome.best()].portfolio,
            std::ranges::max(all, {}, &Evaluation::profit_eur).portfolio);
}

TEST(Optimize, SaysWhyItCannotSearch) {
  const auto refuses = [](const Study& study, const Keys& parts) {
    expect_refusal([&] { optimize(Session(study)); }, parts);
  };
  refuses(validation_case("battery"), {"nothing to search"});
  refuses(ranged_case({"search.budget_eur=1e6"}), {"search.budget_eur", "13,280,000"});
  refuses(ranged_case({"search.min_generation_mw=50"}), {"search.min_generation_mw = 50"});
  refuses(ranged_case({"search.budget_eur=14e6", "search.start=[{chp=2}]"}),
          {"search.start", "chp 2 MW"});
}

TEST(Optimize, PointsToProfitWhereRoiIsDegenerate) {
  const auto warnings = [](const Keys& keys) {
    return optimize(Session(ranged_case(keys))).warnings;
  };
  const auto degenerate = testing::Contains(testing::HasSubstr("search.objective = \"profit\""));
  EXPECT_THAT(warnings({"assets.wind.capex_eur_per_mw=0", "assets.solar.capex_eur_per_mw=0"}),
              degenerate);
  EXPECT_THAT(warnings({}), testing::Not(degenerate));
}

/// Asks to stop once it has heard of so much progress.
class Impatient final : public Monitor {
 public:
  explicit Impatient(int reports) : left_(reports) {}
  void progress(std::string_view /*task*/, double /*done*/) override { --left_; }
  [[nodiscard]] bool stop_requested() const override { return left_ <= 0; }

 private:
  std::atomic<int> left_;
};

TEST(Resume, EndsAsAnUnbrokenRunWhereverItIsStopped) {
  for (const std::string key :
       {ranged_wind.c_str(), "search.mode=pareto", "search.bounds=false", "search.joint=true"}) {
    const Study study = ranged_case({key, "search.generations=5"});
    const std::string unbroken = to_json(optimize(Session(study)));
    for (const int reports : {10, 13, 15}) {
      const Folder folder;
      const OptimizeOptions options{.file = folder.path() / "result.h5", .resume = true};
      Impatient monitor(reports);
      EXPECT_EQ(optimize(Session(study, monitor), options).search->stop_reason, "interrupted");
      EXPECT_EQ(to_json(optimize(Session(study), options)), unbroken) << key << " " << reports;
    }
  }
}

}  // namespace
}  // namespace derfolio::test
