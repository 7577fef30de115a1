#include "support/random_window.hpp"

#include <algorithm>
#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "support/property.hpp"

namespace derfolio::test {
namespace {

double random_size(Random& random) {
  return one_of(random, {0.0, 1e-6, 1e-3, 1.0, 1.0, 1.0, 1.0, 10.0}) * between(random, 0.5, 3);
}

Prices random_prices(Random& random, const WindowShape& shape) {
  const Matrix blank(shape.steps, shape.scenarios);
  Prices prices{shape.step_hours, blank, blank, blank};
  const double level = one_of(random, {-40.0, 10.0, 80.0, 80.0});
  const double spread = one_of(random, {0.0, 5.0, 30.0, 30.0});
  const bool penalty = random.chance(0.3);
  for (std::size_t t = 0; t < shape.steps; ++t) {
    const double forecast = level + 40 * random.normal();
    for (std::size_t s = 0; s < shape.scenarios; ++s) {
      const double price = prices.day_ahead(t, s) = forecast + 10 * random.normal();
      prices.surplus(t, s) = (penalty ? -std::abs(forecast) : price) - spread;
      prices.shortfall(t, s) = (penalty ? std::abs(forecast) : price) + spread;
    }
  }
  return prices;
}

void add_random_site(Random& random, Devices& fleet) {
  const double size = 5 * random_size(random);
  Matrix* limit =
      random.chance(0.7) ? &fleet.curtailment(between(random, -5, 40)).limit_mw : nullptr;
  for (std::size_t t = 0; t < fleet.output_mw.rows(); ++t) {
    fleet.bid_high_mw[t] += size;
    const double forecast = between(random, -0.3, 1);
    for (std::size_t s = 0; s < fleet.output_mw.cols(); ++s) {
      const double output = size * std::clamp(forecast + 0.1 * random.normal(), 0.0, 1.0);
      fleet.output_mw(t, s) += output;
      fleet.margins_eur[s] += output;
      if (limit != nullptr) (*limit)(t, s) += output;
    }
  }
}

Generator random_generator(Random& random, std::size_t steps) {
  Generator generator{.size_mw = random_size(random),
                      .premium_eur_per_mwh = between(random, 0, 30),
                      .fuel_eur_per_mwh = Matrix(steps, 1 + random.below(4))};
  for (double& fuel : generator.fuel_eur_per_mwh.values()) fuel = between(random, 60, 110);
  return generator;
}

/// Its draws are made to fit a random dispatch, so it is feasible.
Store random_store(Random& random, const WindowShape& shape) {
  const double size = random_size(random);
  const bool is_pool = random.chance(0.5);
  const bool discharges = !is_pool || random.chance(0.4);
  const double efficiency = one_of(random, {1.0, 0.95, 0.8});
  Store store{.discharge_efficiency = efficiency,
              .keep = is_pool ? one_of(random, {1.0, 0.99}) : 1,
              .wear_eur_per_mwh = one_of(random, {0.0, 5.0}),
              .start_mwh = size,
              .end_mwh = size};
  for (std::size_t t = 0; t < shape.steps; ++t) {
    const double share = is_pool ? std::max(0.0, between(random, -0.2, 1)) : 1;
    Store::Step step{.charge_limit_mw = share * size,
                     .discharge_limit_mw = discharges ? share * size : 0,
                     .low_mwh = 0.2 * share * size,
                     .high_mwh = 2 * share * size,
                     .charge_efficiency = efficiency};
    if (is_pool) {
      const double level = between(random, step.low_mwh, step.high_mwh);
      const double charge = one_of(random, {0.0, 0.3, 0.3, 1.0}) * step.charge_limit_mw;
      step.draw_mwh = store.keep * store.end_mwh + shape.step_hours * efficiency * charge - level;
      store.end_mwh = level;
    }
    store.steps.push_back(step);
  }
  return store;
}

}  // namespace

WindowShape random_shape(Random& random) {
  const std::size_t per_hour = random.chance(0.1) ? 4 : 1;
  return {.steps = (23 + random.below(3)) * per_hour,
          .step_hours = 1 / static_cast<double>(per_hour),
          .scenarios = 1 + random.below(per_hour == 1 ? 11 : 3),
          .stores = random.below(6)};
}

Problem random_market(Random& random, const WindowShape& shape) {
  Problem window{.prices = random_prices(random, shape),
                 .fleet = Devices(shape.steps, shape.scenarios)};
  window.risk = {.beta = one_of(random, {0.0, 0.5, 0.5, 0.999, 1.0}),
                 .alpha = one_of(random, {0.0, 0.6, 0.9, 0.99})};
  return window;
}

Problem random_limited_window(Random& random, const WindowShape& shape) {
  Problem window = random_window(random, shape);
  Devices& fleet = window.fleet;
  Matrix firm_mw = fleet.output_mw;
  for (const Curtailment& sites : fleet.curtailments)
    add_scaled(firm_mw.values(), -1, sites.limit_mw.values());
  if (std::ranges::max(firm_mw.values()) > 1e-12) {
    for (double& mw : firm_mw.values()) mw = std::max(0.0, mw);
    fleet.curtailment(0).limit_mw = firm_mw;
  }
  const double in = -std::ranges::min(fleet.bid_low_mw) * one_of(random, {0.0, 0.5, 0.8, 1e3});
  const double out = std::ranges::max(fleet.bid_high_mw) * one_of(random, {0.0, 0.2, 0.6, 1e3});
  fleet.limit_bids(window.limit.emplace(GridLimit{in, out}));
  return window;
}

Problem random_window(Random& random, const WindowShape& shape) {
  Problem window = random_market(random, shape);
  for (std::size_t sites = random.below(3); sites > 0; --sites)
    add_random_site(random, window.fleet);
  if (random.chance(0.5)) window.fleet.add(random_generator(random, shape.steps));
  for (std::size_t i = 0; i < shape.stores; ++i) window.fleet.add(random_store(random, shape));
  return window;
}

}  // namespace derfolio::test
