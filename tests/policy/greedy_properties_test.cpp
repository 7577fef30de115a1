// Real-time operation with every kind of asset and product, on random series.
#include <cmath>

#include "support/property.hpp"
#include "support/random_study.hpp"

namespace derfolio::test {
namespace {

/// Checks one step of one scenario apart from the code under test, and returns its cash per hour.
double audit_step(const Plan& plan, std::size_t t, std::size_t s, std::vector<double>& levels) {
  const auto& [window, schedule] = plan;
  const double dt = window.prices.step_hours;
  double sold = schedule.bid_mw[t] + schedule.surplus_mw(t, s) - schedule.shortfall_mw(t, s);
  double cash = schedule.bid_mw[t] * window.prices.day_ahead(t, s) +
                schedule.surplus_mw(t, s) * window.prices.surplus(t, s) -
                schedule.shortfall_mw(t, s) * window.prices.shortfall(t, s);
  for (const ReserveTrade& trade : schedule.reserve) {
    const double mw = trade.product % 2 == 0 ? trade.called_mw(t, s) : -trade.called_mw(t, s);
    EXPECT_GE(trade.called_mw(t, s), 0);
    EXPECT_LE(trade.called_mw(t, s), trade.accepted_mw(t, s));
    EXPECT_LE(trade.accepted_mw(t, s), trade.offered_mw(t, s));
    sold += mw;
    cash += mw * trade.price_eur_per_mwh[t];
  }
  double made = window.fleet.output_mw(t, s);
  for (std::size_t i = 0; i < schedule.curtailed_mw.size(); ++i) {
    const double mw = schedule.curtailed_mw[i](t, s);
    EXPECT_TRUE(mw >= 0 && mw <= window.fleet.curtailments[i].limit_mw(t, s));
    made -= mw;
    cash -= mw * window.fleet.curtailments[i].margin_eur_per_mwh;
  }
  const Generator& host = window.fleet.generators[0];
  const double moved = schedule.generated_mw[0](t, s);
  const double plant = schedule.generated_mw[1](t, s);
  EXPECT_TRUE(moved >= -host.band[t].down_mw && moved <= host.band[t].up_mw);
  EXPECT_THAT(plant, testing::AnyOf(0, 0.5, 1));
  made += moved + plant;
  cash -= moved * host.fuel_eur_per_mwh(t, 0) + plant * (20 / (plant == 1 ? 0.4 : 0.3) - 4);
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const Store& store = window.fleet.stores[i];
    const Store::Step& step = store.steps[t];
    const double in = schedule.stores[i].charge_mw(t, s);
    const double out = schedule.stores[i].discharge_mw(t, s);
    EXPECT_TRUE(in * out == 0 && in <= step.charge_limit_mw + 1e-12 &&
                out <= step.discharge_limit_mw + 1e-12);
    levels[i] = store.keep * levels[i] - step.draw_mwh +
                dt * (in * step.charge_efficiency - out / store.discharge_efficiency);
    EXPECT_NEAR(schedule.stores[i].level_mwh(t, s), levels[i], 1e-9);
    EXPECT_TRUE(levels[i] > step.low_mwh - 1e-9 && levels[i] < step.high_mwh + 1e-9) << store.name;
    made += out - in;
    cash -= out * store.wear_eur_per_mwh;
  }
  EXPECT_NEAR(made, sold, 1e-9);
  return cash;
}

TEST(GreedyProperty, EnergyAndCashBalanceInEveryStep) {
  for_all(12, [](Random& random) {
    auto keys = random_markets(random);
    if (random.chance(0.4))
      keys.insert(keys.end(), {"operation.on=scenarios", "scenarios.count=2"});
    const Operated run(everything_greedy, random_hours(random), keys);
    for (std::size_t s = 0; s < run.session().study().scenario_count; ++s) {
      std::vector<double> levels;
      for (const Store& store : run.day(0).window.fleet.stores) levels.push_back(store.start_mwh);
      for (std::size_t day = 0; day < run.windows().size(); ++day) {
        const Problem& window = run.day(day).window;
        double cash = window.fleet.margins_eur[s] + window.fleet.reimbursements_eur[s];
        for (std::size_t t = 0; t < window.steps(); ++t) {
          cash += window.prices.step_hours * audit_step(run.day(day), t, s, levels);
        }
        for (std::size_t i = 0; i < levels.size(); ++i) {
          if (const auto& stored = window.fleet.stores[i].stored_energy)
            cash += (levels[i] - stored->reference.value()) * stored->price.value();
        }
        EXPECT_NEAR(run.windows()[day].profits_eur[s], cash, 1e-6);
      }
    }
  });
}

TEST(GreedyProperty, TheImbalancePriceAndTheZonesSignMoveNoAsset) {
  for_all(4, [](Random& random) {
    const auto keys = random_markets(random);
    HourlyColumns hours = random_hours(random);
    const Operated before(everything_greedy, hours, keys);
    for (const char* column : {"price_of_imbalance", "signed_zone"})
      std::ranges::reverse(hours[column]);
    const Operated after(everything_greedy, hours, keys);
    EXPECT_EQ(Decisions(before).dispatch, Decisions(after).dispatch);
    EXPECT_NE(before.windows()[0].profits_eur, after.windows()[0].profits_eur);
  });
}

}  // namespace
}  // namespace derfolio::test
