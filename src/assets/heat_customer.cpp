#include "assets/heat_customer.hpp"

#include <algorithm>

#include "assets/basics.hpp"

namespace derfolio {

HeatCustomer::HeatCustomer(const AssetInput& input) {
  const Field& table = input.table;
  whole_ = {
      .demand_mw = input.series.read(table["heat_demand_mw"], series_rule::megawatts, input.grid),
      .heat_per_power = table["heat_per_power"].number({.low = 0.01, .high = 100}),
      .boiler_mw = table["boiler_mw"].number(range::not_negative, whole_.boiler_mw),
      .boiler_eur_per_mwh = input.series.read(
          table["boiler_eur_per_mwh"], {SeriesRule::Measure::price, range::cost}, input.grid),
      .store = {.capacity_mwh = 1,
                .start_mwh = table["edge"].number(range::share, 0.5),
                .keep = read_keep(input)}};
}

bool HeatCustomer::needs_the_plant() const {
  return std::ranges::max(whole_.demand_mw) > whole_.boiler_mw;
}

HeatSupply HeatCustomer::supply(StepRange steps, double store_mwh) const {
  return {.demand_mw = steps.of(whole_.demand_mw),
          .heat_per_power = whole_.heat_per_power,
          .boiler_mw = whole_.boiler_mw,
          .boiler_eur_per_mwh = steps.of(whole_.boiler_eur_per_mwh),
          .store = {store_mwh, whole_.store.start_mwh * store_mwh, whole_.store.keep}};
}

}  // namespace derfolio
