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

std::size_t index_in(const std::vector<std::size_t>& sorted, std::size_t value) {
  return static_cast<std::size_t>(std::ranges::lower_bound(sorted, value) - sorted.begin());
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
  guess_prices(lp);
  reduce_columns(lp);
}

// Its capacity lies beyond all that the arcs can leave of the bound, so it never binds.
void LimitLayout::add_slack(const WindowLp& lp, std::size_t limit) {
  const WindowLp::Limit& own = lp.limits()[limit];
  double reach = std::abs(own.bound);
  for (const auto& [arc, value] : lp.arcs_of(own))
    reach += own.sign * value < 0 ? std::ranges::max(lp.capacities(arc)) : 0;
  for (const auto& [offer, value] : own.terms) reach += 0.1 * value * lp.offers()[offer].most_mw;
  slacks.push_back({limit, own.bound, 1.1 * reach});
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
  group.terms = Matrix(group.offers.size(), limits.size());
  for (std::size_t i = 0; i < limits.size(); ++i) {
    const WindowLp::Limit& limit = lp.limits()[limits[i]];
    group.signs.at(i) = limit.sign;
    for (const auto& [offer, value] : limit.terms)
      group.terms(index_in(group.offers, offer), i) = limit.sign * value;
  }
  add_squares(group);
  groups.push_back(std::move(group));
}

void LimitLayout::add_squares(Group& group) {
  if (!groups.empty() && groups.back().slacks.count == group.slacks.count &&
      groups.back().offers == group.offers && groups.back().terms == group.terms) {
    group.first_square = groups.back().first_square;
    return;
  }
  group.first_square = squares.size();
  for (std::size_t i = 0; i < group.slacks.count; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      auto& square = squares.emplace_back();
      for (std::size_t a = 0; a < group.offers.size(); ++a) {
        const double term = group.terms(a, i) - (j < i ? group.terms(a, j) : 0);
        if (term != 0) square.push_back({group.offers[a], term});
      }
    }
  }
}

void LimitLayout::add_columns(const WindowLp& lp) {
  for (const WindowLp::Offer& offer : lp.offers()) {
    columns.push_back({offer.levels});
    columns.back().entries.push_back({profit_row, offer.profit_eur_per_mw});
  }
  for (std::size_t i = 0; i < slacks.size(); ++i) {
    for (const auto& [offer, value] : lp.limits()[slacks[i].limit].terms)
      columns[offer].entries.push_back({row_of(i), value});
  }
}

// Each offer's limits share its profit. From prices of zero, every offer would start at its most,
// which costs a fifth more iterations.
void LimitLayout::guess_prices(const WindowLp& lp) {
  for (std::size_t o = 0; o < columns.size(); ++o) {
    double uses = 0;
    for (const auto& [row, value] : columns[o].entries) uses += row >= reduced_rows() ? value : 0;
    for (const auto& [row, value] : columns[o].entries) {
      if (row < reduced_rows()) continue;
      double& price = slacks[row - row_of(0)].first_price;
      price = std::max(price, lp.offers()[o].profit_eur_per_mw / uses);
    }
  }
}

void LimitLayout::reduce_columns(const WindowLp& lp) {
  std::vector<std::vector<Share>> by_offer(columns.size());
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const Group& group = groups[g];
    for (std::size_t a = 0; a < group.offers.size() && group.arcs.count > 0; ++a)
      by_offer[group.offers[a]].push_back({g, a, group.first_row, group.second_row, profit_row,
                                           group.cycle_row.value_or(profit_row)});
  }
  for (std::size_t o = 0; o < columns.size(); ++o) {
    Column& column = columns[o];
    std::vector<std::size_t> rows;
    for (const Share& share : by_offer[o])
      rows.insert(rows.end(), {share.first, share.second, share.cycle});
    for (const auto& [row, value] : column.entries) {
      if (row < reduced_rows()) rows.push_back(row);
    }
    make_distinct(rows);
    column.reduced = {entry_rows.size(), rows.size()};
    column.in_band = index_in(rows, profit_row);
    // A limit on the level before the block reaches into the step before it.
    column.first_step = std::max<std::size_t>(lp.offers()[o].steps.first, 1) - 1;
    const auto place = [&](std::size_t row) { return column.reduced.first + index_in(rows, row); };
    entry_rows.insert(entry_rows.end(), rows.begin(), rows.end());
    entry_values.resize(entry_rows.size());
    for (const auto& [row, value] : column.entries) {
      if (row < reduced_rows()) entry_values[place(row)] += value;
    }
    for (const auto& [g, a, first, second, price, cycle] : by_offer[o])
      shares.push_back({g, a, place(first), place(second), place(price), place(cycle)});
    columns_by_time.push_back(o);
  }
  std::ranges::stable_sort(columns_by_time, {},
                           [&](std::size_t o) { return columns[o].first_step; });
}

}  // namespace derfolio::kernel
