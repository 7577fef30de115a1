#include "solver/kernel/layout.hpp"

#include <algorithm>
#include <numeric>

namespace derfolio::kernel {

Layout::Layout(const WindowLp& lp)
    : steps(lp.problem().steps()),
      stores(lp.stores()),
      rows(lp.rows()),
      bid_row(lp.market_row(0)),
      segments_end(rows - steps * stores),
      store_steps(steps * stores),
      gated(lp.problem().limit),
      limits(lp) {
  const auto& arcs = lp.arcs();
  for (std::size_t j = 0; j < arcs.size(); ++j) {
    const WindowLp::Arc& arc = arcs[j];
    if (limits.holds(j)) continue;
    if (!arc.second && arc.role == WindowLp::Role::level) {
      ends.push_back({j, arc.first.row, lp.capacities(j)[0], lp.profits(j)[0]});
      continue;
    }
    if (!arc.second) {
      segments.push_back(j);
      ++segments_end[arc.first.row < steps ? arc.step : steps + arc.step];
      continue;
    }
    if (arc.role == WindowLp::Role::exchange) {
      exchanges.push_back(j);
      exchange_steps.push_back(arc.step);
      continue;
    }
    StoreStep& row = store_steps[arc.owner * steps + arc.step];
    if (arc.role == WindowLp::Role::level) {
      row.room_mwh = lp.capacities(j)[0];
      row.keep = -arc.second->value;
      row.level_arc = j;
    } else {  // The network lists these by store and step already.
      flows.push_back({.arc = j,
                       .energy = arc.second->value / arc.first.value,
                       .price = lp.profits(j)[0] / arc.first.value});
      row.flows_end = flows.size();
    }
  }
  std::ranges::stable_sort(segments, {}, [&](std::size_t j) { return arcs[j].first.row; });
  std::partial_sum(segments_end.begin(), segments_end.end(), segments_end.begin());
  for (std::size_t i = 0; i < store_steps.size(); ++i) {
    store_steps[i].right_side = lp.right_sides(lp.level_row(i % steps, i / steps))[0];
  }
}

}  // namespace derfolio::kernel
