#include "derfolio/study/study.hpp"

#include "derfolio/study/portfolio.hpp"
#include "support/folder.hpp"

namespace derfolio::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string wind_and_battery = one_day + R"([assets.wind]
type = "wind"
size_mw = 4
forecast = 0.5
[assets.battery]
type = "battery"
size_mw = { min = 0, max = 1, step = 0.1 }
energy_mwh = { min = 1, max = 3, step = 1 }
)";

Study with(const std::vector<std::string>& overrides) {
  return Folder().study(wind_and_battery, overrides);
}

TEST(Study, KeepsTheUsersOrderAndTheDocumentedDefaults) {
  const Study study = with({});
  EXPECT_THAT(make_portfolio(study), ElementsAre(4, 0, 1));
  EXPECT_EQ(study.sizes[2].name, "battery.energy_mwh");
  EXPECT_EQ(study.sizes[1].values.count(), 11);
  EXPECT_EQ(study.sizes[1].values.at(3), 0.3);
  EXPECT_EQ(study.strategy, StrategyKind::stochastic);
  EXPECT_EQ(study.solver.effort, Effort::rounded);
  EXPECT_EQ(study.risk.alpha, 0.9);
  EXPECT_EQ(study.grid.zone().name(), "UTC");
}

TEST(Study, AnUnknownKeyOffersTheNearest) {
  expect_refusal([] { (void)Folder().study(one_day + "[assets.a]\ntype = 'wind'\nsize_mv = 1\n"); },
                 {"study.toml:13", "assets.a.size_mv", "Did you mean \"size_mw\""});
}

TEST(Study, BadValuesNameTheKeyTheValueAndWhatIsAllowed) {
  const std::vector<std::vector<std::string>> cases{
      {"risk.beta=1.5", "risk.beta = 1.5", "from 0 to 1"},
      {"risk.alpha=1", "below 1"},
      {"risk.beta=nan", "risk.beta = nan"},
      {"risk=3", "a table"},
      {"study.days=2.5", "whole number"},
      {"study.step_minutes=20", "60, 30 or 15"},
      {"study.timezone=Berlin", "Europe/Berlin"},
      {"study.start=yesterday", "2024-01-31"},
      {"solver.effort=hard", R"("relaxed", "rounded", "exact")"},
      {"market.imbalance.spread_eur_per_mwh=-1", "from 0"},
      {"market.day_ahead.forecast=[1, 2]", "24 values"},
      {"market.day_ahead.error={sigma=1, ar=[1.1]}", "stationary"},
      {"assets.wind.type=coal", "\"ev_pool\""},
      {"assets.wind.forecast=true", "a list of 24 numbers"},
      {"assets.battery.hours=2", "either hours or energy_mwh"},
      {"assets.battery.size_mw.max=-1", "size_mw.max = -1"},
      {"assets.battery.size_mw.step=1e-9", "at most 1000000 sizes"},
      {"assets.battery.charge_efficiency=95", "0.01 to 1"},
      {"search.start=[{battery=0.55}]", "multiple of 0.1"},
      {"search.start=[{batery=1}]", "Did you mean \"battery\""},
      {"study.days", "KEY=VALUE"},
  };
  for (const auto& parts : cases) {
    SCOPED_TRACE(parts[0]);
    expect_refusal([&] { with({parts[0]}); }, {parts.begin() + 1, parts.end()});
  }
}

TEST(Study, BrokenTomlNamesItsLine) {
  expect_refusal([] { (void)Folder().study("[study]\nname = Berlin\n"); },
                 {"study.toml:2", "name = Berlin"});
  expect_refusal([] { (void)Folder().study(one_day); }, {"assets is missing"});
}

TEST(Study, ScenarioFilesMustMatchTheCount) {
  expect_refusal([] { validation_case("all_assets", {"scenarios.count=4"}); },
                 {"holds 3 scenarios, not 4"});
}

TEST(Study, TheExtentDefaultsToTheWholeDaysOfThePrices) {
  const Study study = validation_case("battery", {"study={timezone='UTC'}"});
  EXPECT_EQ(format_date(study.grid.extent().start), "2024-05-06");
  EXPECT_EQ(study.grid.extent().days, 1);
}

TEST(Study, WarnsOfWhatWouldMislead) {
  EXPECT_THAT(with({"market.day_ahead.actual=50"}).warnings,
              Contains(HasSubstr("equals its outturn")));
  EXPECT_THAT(with({"assets.battery.size_mw.step=0.3"}).warnings,
              Contains(HasSubstr("end at 0.9")));
  EXPECT_THAT(with({"operation.strategy=forecast"}).warnings, Contains(HasSubstr("idle")));
  EXPECT_THAT(with({}).warnings, testing::IsEmpty());
}

TEST(Portfolio, SizesAreSetByName) {
  const Study study = with({});
  const auto set = [&](const std::vector<std::string>& sizes) {
    return make_portfolio(study, sizes);
  };
  EXPECT_THAT(set({"battery.size_mw=2", "battery.energy_mwh=8"}), ElementsAre(4, 2, 8));
  expect_refusal([&] { set({"wnd=1"}); }, {"Did you mean \"wind\""});
  expect_refusal([&] { set({"wind=-1"}); }, {"wind=-1", "from 0"});
  expect_refusal([&] { set({"wind=1", "wind=2"}); }, {"twice"});
}

}  // namespace
}  // namespace derfolio::test
