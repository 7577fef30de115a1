#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "derfolio/market/delivery.hpp"
#include "derfolio/market/ledger.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pointwise;

constexpr SolverSettings to_the_optimum{.effort = Effort::exact, .gap = 0};
constexpr std::size_t up_product = 2;
constexpr std::size_t down_product = 3;

Matrix column_of(const std::vector<double>& values) {
  Matrix table(values.size(), 1);
  std::ranges::copy(values, table.values().begin());
  return table;
}

ReserveTerms::Auction auction_of(std::size_t product, const std::vector<double>& prices,
                                 std::size_t scenarios = 1) {
  const std::size_t steps = prices.size();
  return {product,
          prices,
          std::vector<double>(steps),
          prices,
          std::vector(steps, 1e9),
          Matrix(steps, scenarios, 1)};
}

Store lossless_store(std::size_t steps, double mw, double mwh, double start) {
  return {.name = "battery",
          .steps = std::vector(steps, Store::Step{mw, mw, 0, mwh}),
          .start_mwh = start,
          .end_mwh = start};
}

/// Lets the one store end at any level.
void open_end(Problem& window) {
  window.ends = {{StoreStep(window.fleet.stores[0], window.steps() - 1, Hours(1)).levels()}};
}

/// Hours at a day-ahead price of 50, with a spread that rules out imbalance.
Problem bare_window(std::size_t steps) {
  return {.prices = {1, Matrix(steps, 1, 50), Matrix(steps, 1, -1000), Matrix(steps, 1, 1000)},
          .fleet = Devices(steps, 1)};
}

/// The best of all schedules in whole MW, for one lossless battery behind a meter.
class Enumeration {
 public:
  explicit Enumeration(const Problem& window) : window_(window) {}

  /// `run` is the length of the offer that is going on; below zero if it is downward.
  [[nodiscard]] double best(std::size_t t, double level, double baseline_level, int run) const {
    const Store& store = window_.fleet.stores[0];
    const bool may_stop =
        run == 0 || std::cmp_greater_equal(std::abs(run), window_.reserve.min_steps);
    const double room = store.steps[0].high_mwh;
    if (std::min(level, baseline_level) < 0 || std::max(level, baseline_level) > room) return -1e18;
    if (t == window_.steps()) return may_stop && level == store.end_mwh ? 0 : -1e18;
    const Meter& meter = window_.fleet.meters[0];
    const double need = meter.load_mw(t, 0) - meter.pv_mw(t, 0);
    const auto bill = [&](double mw) { return mw * (mw > 0 ? 200 : 50); };
    const auto power = static_cast<int>(store.steps[0].charge_limit_mw);
    double most = -1e18;
    for (int offer = -power; offer <= power; ++offer) {
      if (offer != 0 && std::abs(offer) < window_.reserve.min_bid_mw) continue;
      const bool goes_on = offer * run > 0;
      if (!goes_on && !may_stop) continue;
      const int next = (goes_on ? run : 0) + std::clamp(offer, -1, 1);
      const double paid = offer * window_.reserve.auctions[offer > 0 ? 0 : 1].price_eur_per_mwh[t];
      for (int own = -power; own <= power; ++own) {
        if (!allows(own, offer, need, power)) continue;
        most = std::max(most, paid + bill(need) - bill(need - own) +
                                  best(t + 1, level - own - offer, baseline_level - own, next));
      }
    }
    return most;
  }

 private:
  static bool allows(int own, int offer, double need, int power) {
    return std::abs(own) <= std::abs(need) && std::abs(own + offer) <= power && own * offer >= 0;
  }

  const Problem& window_;
};

TEST(Offers, TinyHouseholdProblemsMatchTheirEnumeration) {
  int with_offers = 0;
  for_all(40, [&](Random& random) {
    constexpr std::size_t steps = 5;
    const auto whole = [&](std::size_t low, std::size_t high) {
      std::vector<double> values(steps);
      for (double& value : values) value = static_cast<double>(low + random.below(high - low + 1));
      return values;
    };
    Problem window = bare_window(steps);
    window.fleet.add(Meter{"homes", column_of(whole(0, 2)), column_of(whole(0, 2)),
                           std::vector(steps, 200.0), std::vector(steps, 50.0)},
                     lossless_store(steps, whole(2, 3)[0], 5, whole(0, 5)[0]));
    window.reserve = {
        {auction_of(up_product, whole(20, 260)), auction_of(down_product, whole(0, 90))},
        whole(1, 2)[0],
        1 + random.below(2)};
    const double start = window.fleet.stores[0].start_mwh;
    const double expected = Enumeration(window).best(0, start, start, 0);
    const WindowSolution exact = solve(window, to_the_optimum);
    const Replay replayed = replay(window, exact.schedule);
    EXPECT_THAT(replayed.violations, IsEmpty());
    EXPECT_NEAR(replayed.objective, expected, 1e-5);
    with_offers += std::ranges::max(exact.schedule.reserve[0].offered_mw.values()) > 0 ? 1 : 0;

    const WindowSolution rounded = solve(window, {});
    EXPECT_LE(objective(window, rounded.schedule), expected + 1e-5);
    EXPECT_GE(rounded.bound_eur, expected - 1e-5);
  });
  EXPECT_GT(with_offers, 10);
}

TEST(Offers, AnIdleBatteryEarnsNothing) {
  // Selling day-ahead and buying back as downward reserve would pay 50, and the reverse 250.
  Problem window = bare_window(4);
  window.fleet.add(lossless_store(4, 1, 2, 1));
  window.fleet.stores[0].wear_eur_per_mwh = 1000;
  window.reserve = {
      {auction_of(up_product, {300, 300, 300, 300}), auction_of(down_product, {0, 0, 0, 0})}};
  EXPECT_NEAR(objective(window, solve(window, to_the_optimum).schedule), 0, 1e-6);
}

TEST(Offers, APlantEarnsNothingFromARunThatItNeverMeant) {
  Problem window = bare_window(1);
  window.fleet.add(Generator{.name = "chp", .size_mw = 2, .fuel_eur_per_mwh = Matrix(1, 1, 80)});
  window.reserve = {{auction_of(down_product, {10})}};
  EXPECT_NEAR(objective(window, solve(window, to_the_optimum).schedule), 0, 1e-6);
  window.reserve = {{auction_of(up_product, {110})}};
  EXPECT_NEAR(objective(window, solve(window, to_the_optimum).schedule), 2 * (110 - 80), 1e-6);
}

TEST(Offers, ABatteryOffersOnlyIfItCanKeepUpTheMinimum) {
  for (const double mwh : {2.0, 1.99}) {
    Problem window = bare_window(2);
    window.fleet.add(lossless_store(2, 5, mwh, mwh));
    open_end(window);
    window.reserve = {{auction_of(up_product, {300, 300})}, 1, 2};
    EXPECT_NEAR(objective(window, solve(window, {}).schedule), mwh * (mwh < 2 ? 50 : 300), 1e-6);
  }
}

TEST(Offers, CapacityIsPaidAsFarAsEnergyIsHeldBack) {
  Problem window = bare_window(1);
  window.fleet.add(lossless_store(1, 5, 6, 3));
  window.reserve = {.auctions = {auction_of(up_product, {0})}, .hold_hours = 2};
  window.reserve.auctions[0].capacity_eur_per_mw_hour = {12};
  window.reserve.auctions[0].activation = Matrix(1, 1, 0);
  const Schedule schedule = solve(window, to_the_optimum).schedule;
  EXPECT_NEAR(schedule.reserve[0].offered_mw(0, 0), 3.0 / 2, 1e-6);
  EXPECT_NEAR(ledgers(window, schedule)[0].capacity, 12 * 1.5, 1e-6);
}

TEST(Offers, TheEmptiestScenarioLimitsTheOffer) {
  Problem window{.prices = {1, Matrix(1, 2), Matrix(1, 2, -1000), Matrix(1, 2, 1000)},
                 .fleet = Devices(1, 2),
                 .risk = {.beta = 0}};
  window.fleet.add(lossless_store(1, 5, 6, 0));
  window.start.emplace(window.fleet).level_mwh = Matrix(1, 2, 4);
  window.start->level_mwh(0, 1) = 1.5;
  open_end(window);
  window.reserve = {{auction_of(up_product, {100}, 2)}, 1};
  window.reserve.auctions[0].activation(0, 0) = 0.5;
  for (const Effort effort : {Effort::rounded, Effort::exact}) {
    const Schedule schedule = solve(window, {.effort = effort, .gap = 0}).schedule;
    EXPECT_THAT(profits(window, schedule), Pointwise(DoubleNear(1e-6), {75.0, 150.0}));
  }
}

Problem window_with_offers(Random& random) {
  Problem window = random_window(random, {.steps = 6, .scenarios = 1 + random.below(3)});
  window.reserve = {.min_bid_mw = between(random, 0, 0.5),
                    .min_steps = 1 + random.below(3),
                    .hold_hours = between(random, 0, 1)};
  for (std::size_t product = random.below(3); product < products.size(); ++product) {
    std::vector<double> prices(window.steps());
    for (double& price : prices) price = between(random, -20, products.at(product).up ? 300 : 60);
    auto& auction =
        window.reserve.auctions.emplace_back(auction_of(product, prices, window.scenarios()));
    auction.capacity_eur_per_mw_hour.assign(window.steps(), one_of(random, {0.0, 15.0}));
    for (double& share : auction.activation.values()) share = one_of(random, {0.0, 0.3, 1.0, 1.0});
  }
  return window;
}

TEST(Offers, EveryScheduleKeepsTheRulesAndItsBooks) {
  for_all(40, [](Random& random) {
    const Problem window = window_with_offers(random);
    WindowSolution solution = solve(window, {});
    check_delivery(window, solution.schedule);
    const Replay replayed = replay(window, solution.schedule);
    EXPECT_THAT(replayed.violations, IsEmpty());
    EXPECT_THAT(profits(window, solution.schedule), Pointwise(DoubleNear(1e-5), replayed.profits));
    EXPECT_LE(replayed.objective, solve(window, {.effort = Effort::relaxed}).bound_eur + 1e-5);
  });
}

TEST(Delivery, TheBaselineIsCorrectedByItsErrorBeforeTheCall) {
  const std::vector<double> baseline{1, 1, 1, 1, 1, 1};
  // The last two errors before the call are 0.1 and 0.3, so it is held to 1 + 0.2 + 2.
  const std::vector<double> up{0, 0, 0, 2, 2, 2};
  const std::vector<double> above{9, 1.1, 1.3, 3, 3.2, 0};
  EXPECT_THAT(undelivered_mw({baseline, up, above}, 2),
              Pointwise(DoubleNear(1e-12), {0.0, 0.0, 0.0, 0.2, 0.0, 2.0}));
  // An error against the call's direction corrects nothing.
  const std::vector<double> down{0, 0, 0, -2, -2, -2};
  const std::vector<double> metered{9, 1.1, 1.3, -1, -0.5, -3};
  EXPECT_THAT(undelivered_mw({baseline, down, metered}, 2), ElementsAre(0, 0, 0, 0, 0.5, 0));
}

TEST(Delivery, APledgeThatAFreshScenarioMissesPaysTheFee) {
  Problem window = bare_window(1);
  window.fleet.add(Meter{"homes", column_of({0.4}), column_of({0}), {200}, {50}},
                   lossless_store(1, 1, 1, 1));
  open_end(window);
  window.reserve = {{auction_of(up_product, {300})}};
  window.reserve.auctions[0].penalty_eur_per_mwh = {350};
  // The houses take 0.3 MW more than was declared.
  window.hold({.bids_mw = {0},
               .reserve = {{up_product, {300}, column_of({1}), column_of({1})}},
               .houses_mw = {-0.1}});
  Schedule schedule = solve(window, {}).schedule;
  check_delivery(window, schedule);
  const Ledger ledger = ledgers(window, schedule)[0];
  EXPECT_NEAR(ledger.replacement, 300, 1e-6);
  EXPECT_NEAR(ledger.penalties, -0.3 * 350, 1e-6);
}

}  // namespace
}  // namespace derfolio::test
