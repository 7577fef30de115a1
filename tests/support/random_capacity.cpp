#include <algorithm>
#include <limits>

#include "support/property.hpp"
#include "support/random_window.hpp"

namespace derfolio::test {
namespace {

CapacityProduct random_product(Random& random, const Problem& window) {
  const std::size_t side = random.below(3);
  CapacityProduct product{{.up = side != 0,
                           .down = side != 1,
                           .headroom = one_of(random, {1.0, 1.25}),
                           .hold_hours = one_of(random, {0.0, 0.4, 1.0})}};
  const std::size_t block =
      std::size_t{one_of(random, {1U, 4U, 4U, 16U})} * (window.steps() > 25 ? 4 : 1);
  const double called = one_of(random, {0.0, 0.2});
  product.sold_mw = Matrix(window.steps(), window.providers());
  for (std::size_t t = 0; t < window.steps(); ++t) {
    product.price_eur_per_mw_hour.push_back(between(random, -5, 40));
    product.energy_eur_per_mwh.push_back(between(random, -20, 100));
    const double share = between(random, 0, called);
    product.called_up.push_back(product.up ? share : 0);
    product.called_down.push_back(product.down ? share : 0);
    product.starts_block.push_back(t % block == 0 ? 1 : 0);
    for (std::size_t i = 0; i < window.fleet.stores.size(); ++i)
      product.sold_mw(t, i) = std::numeric_limits<double>::quiet_NaN();
  }
  return product;
}

}  // namespace

void add_random_capacity(Random& random, Problem& window) {
  char name = 'a';
  for (Store& store : window.fleet.stores) {
    store.name = std::string(1, name++);
    store.discharges = std::ranges::any_of(
        store.steps, [](const Store::Step& step) { return step.discharge_limit_mw > 0; });
    const bool is_battery = std::ranges::all_of(
        store.steps, [](const Store::Step& step) { return step.draw_mwh == 0; });
    if (!is_battery || random.chance(0.5)) continue;
    store.nameplate_mwh = store.steps[0].high_mwh;
    store.cycles_per_day = between(random, 0.2, 3);
    store.steps[window.steps() / 2].ends_day = random.chance(0.3);
  }
  for (std::size_t count = random.below(4); count > 0; --count)
    window.capacity.push_back(random_product(random, window));
  if (random.chance(0.7)) return;
  std::vector<StepRange> products;
  for (std::size_t t = 0; t < window.steps(); t += 4)
    products.push_back({t, std::min<std::size_t>(4, window.steps() - t)});
  window.fleet.tie_bids(products);
}

}  // namespace derfolio::test
