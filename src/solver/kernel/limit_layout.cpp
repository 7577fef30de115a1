#include "solver/kernel/limit_layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace derfolio::kernel {
namespace {

using On = WindowLp::Limit::On;

/// The limits on one quantity, and the cycle row that its discharge counts in.
struct Quantity {
  std::vector<std::size_t> limits;
  std::optional<std::size_t> cycle_row;
};

void make_distinct(std::vector<std::size_t>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

LimitLayout::LimitLayout(const WindowLp& lp) : profit_row(lp.rows()) {
  if (lp.limits().empty() && lp.offers().empty()) return;
  grouped.resize(lp.arcs().size());
  std::map<std::tuple<On, std::size_t, std::size_t, std::size_t>, Quantity> quantities;
  for (std::size_t i = 0; i < lp.limits().size(); ++i) {
    const auto& [on, store, steps, sign, bound, terms] = lp.limits()[i];
    if (on != On::cycles) {
      quantities[{on, store, steps.first, steps.count}].limits.push_back(i);
      continue;
    }
    for (std::size_t t = steps.first; t < steps.end(); ++t)
      quantities[{On::power, store, t, 1}].cycle_row = row_of(cycles);
    add_slack(lp, i);
    ++cycles;
  }
  for (const auto& [key, quantity] : quantities) {
    const auto [on, store, first, count] = key;
    add_group(lp, {on, store, {first, count}, 1, 0}, quantity.limits, quantity.cycle_row);
  }
  add_columns(lp);
}

// Its capacity lies beyond all that the arcs can leave of the bound, so it never binds.
void LimitLayout::add_slack(const WindowLp& lp, std::size_t limit) {
  const WindowLp::Limit& own = lp.limits()[limit];
  double reach = std::abs(own.bound);
  for (const auto& [arc, value] : lp.arcs_of(own))
    reach += own.sign * value < 0 ? std::ranges::max(lp.capacities(arc)) : 0;
  for (const auto& [offer, value] : own.terms) reach += 0.1 * value * lp.offers()[offer].most_mw;
  slacks.push_back({limit, own.sign, own.bound, 1.1 * reach});
}

void LimitLayout::add_group(const WindowLp& lp, const WindowLp::Limit& quantity,
                            const std::vector<std::size_t>& limits,
                            std::optional<std::size_t> cycle_row) {
  Group group{.on = quantity.on,
              .cycle_row = cycle_row,
              .arcs = {arcs.size(), 0},
              .slacks = {slacks.size(), limits.size()}};
  for (const auto& [j, per_flow] : lp.arcs_of(quantity)) {
    const WindowLp::Arc& arc = lp.arcs()[j];
    WindowLp::Entry first = arc.first;
    WindowLp::Entry second = arc.second.value_or(WindowLp::Entry{first.row, 0});
    if (quantity.on == On::exchange) std::swap(first, second);
    group.first_row = first.row;
    group.second_row = second.row;
    const double cycle = cycle_row && arc.role == WindowLp::Role::discharge ? second.value : 0;
    arcs.push_back({j, per_flow, second.value / per_flow, lp.profits(j)[0] / per_flow, cycle});
    grouped[j] = 1;
    ++group.arcs.count;
  }
  for (const std::size_t limit : limits) {
    add_slack(lp, limit);
    for (const WindowLp::Term& term : lp.limits()[limit].terms) group.offers.push_back(term.offer);
  }
  make_distinct(group.offers);
  group.terms = Matrix(limits.size(), group.offers.size());
  for (std::size_t i = 0; i < limits.size(); ++i) {
    const WindowLp::Limit& limit = lp.limits()[limits[i]];
    for (const auto& [offer, value] : limit.terms)
      group.terms(i, static_cast<std::size_t>(std::ranges::find(group.offers, offer) -
                                              group.offers.begin())) = limit.sign * value;
  }
  groups.push_back(std::move(group));
}

void LimitLayout::add_columns(const WindowLp& lp) {
  for (const WindowLp::Offer& offer : lp.offers()) {
    columns.push_back({offer.levels, {}});
    columns.back().entries.push_back({profit_row, offer.profit_eur_per_mw});
  }
  for (std::size_t i = 0; i < slacks.size(); ++i) {
    for (const auto& [offer, value] : lp.limits()[slacks[i].limit].terms)
      columns[offer].entries.push_back({row_of(i), value});
  }
  for (const Group& group : groups) {
    for (const std::size_t offer : group.offers) {
      auto& rows = columns[offer].reduced_rows;
      rows.insert(rows.end(),
                  {group.first_row, group.second_row, group.cycle_row.value_or(profit_row)});
    }
  }
  for (auto& [entries, rows] : columns) {
    for (const WindowLp::Entry& entry : entries) {
      if (entry.row < reduced_rows()) rows.push_back(entry.row);
    }
    make_distinct(rows);
  }
}

}  // namespace derfolio::kernel
