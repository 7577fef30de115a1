// Behind a meter, the baseline is settled at the tariff and a call at the reserve price, once each:
//
//     pv - load + discharge - charge + bought - sold = called
#include <algorithm>
#include <cmath>

#include "solver/cbc/parts.hpp"

namespace derfolio::cbc {

void add_meters(Model& model, const std::vector<Duties>& store_duties) {
  const auto& meters = model.problem().fleet.meters;
  for (std::size_t i = 0; i < meters.size(); ++i) {
    const Meter& meter = meters[i];
    for (const Cell cell : model.cells()) {
      const auto [t, s] = cell;
      const double need_mw = meter.load_mw(t, s) - meter.pv_mw(t, s);
      // The baseline moves no more power than the houses lack or have to spare.
      const double most_bought = 2 * std::max(0.0, need_mw);
      const double most_sold = (meter.sells_only_pv ? 1 : 2) * std::max(0.0, -need_mw);
      const Expression bought = model.variable({"bought", i, cell}, 0, most_bought);
      const Expression sold = model.variable({"sold", i, cell}, 0, most_sold);
      const Expression own_mw = bought - sold - need_mw;
      model.equate(own_mw + model.store_mw(meter.store, cell),
                   store_duties[meter.store].called_mw(cell));
      model.feed_in(cell, own_mw);
      model.earn(s, model.step_hours() *
                        (meter.eur_per_hour(t, meter.pv_only(t, s)) -
                         meter.buy_eur_per_mwh[t] * bought + meter.sell_eur_per_mwh[t] * sold));
      model.report(bought, model.result().meters[i].bought_mw, cell);
      model.report(sold, model.result().meters[i].sold_mw, cell);
    }
  }
}

}  // namespace derfolio::cbc
