#include "simulate/auctions.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

double in_scenario(const Matrix& table, std::size_t t, std::size_t s) {
  return table(t, table.cols() > 1 ? s : 0);
}

/// Of offers in both directions, the market takes the larger.
void keep_one_direction(std::span<const ReserveAward> awards, std::vector<ReserveOffer>& offers) {
  for (std::size_t cell = 0; cell < offers.front().power_mw.values().size(); ++cell) {
    double upward_excess_mw = 0;
    for (std::size_t a = 0; a < offers.size(); ++a)
      upward_excess_mw += products.at(awards[a].product).sign() * offers[a].power_mw.values()[cell];
    for (std::size_t a = 0; a < offers.size(); ++a) {
      if (products.at(awards[a].product).up != (upward_excess_mw >= 0))
        offers[a].power_mw.values()[cell] = 0;
    }
  }
}

/// `first` is where the gate's steps begin in their window.
void clear_reserve(const Environment& environment, StepRange steps, std::size_t first,
                   const ReserveOffer& offer, ReserveAward& award) {
  const ReserveMarket& market = environment.study().market.reserve;
  const auto& volume_mw = market.auctions.at(award.product).value().volume_mw;
  const bool as_bid = market.pricing == ReserveRules::Pricing::as_bid;
  for (std::size_t k = 0; k < steps.count; ++k) {
    const std::size_t step = steps.first + k;
    const auto& bid = offer.prices[k];
    const EurPerMwh paid =
        as_bid ? bid.value_or(EurPerMwh()) : environment.clearing_price(award.product, step, 0);
    award.price_eur_per_mwh[first + k] = paid.value();
    for (std::size_t s = 0; s < award.offered_mw.cols(); ++s) {
      const double mw = award.offered_mw(first + k, s) = in_scenario(offer.power_mw, k, s);
      const bool wins = bid && is_accepted(products[award.product], *bid,
                                           environment.clearing_price(award.product, step, s));
      award.accepted_mw(first + k, s) = wins ? std::min(mw, volume_mw[step]) : 0;
    }
  }
}

/// Pay-as-bid, a block is won at its own price, or lost. Else all is won at the real price.
void clear_capacity(const Study& study, StepRange day, std::size_t first,
                    const CapacityOffer& offer, CapacityAward& award) {
  const CapacityMarket& market = study.market.capacity[offer.market];
  const auto& [bids, mw] = offer.wanted;
  for (const StepRange& block : study.grid.blocks(day, market.block)) {
    const bool as_bid = !market.marginal.empty();
    const bool wins =
        !as_bid ||
        mean(block.of(bids)) <=
            mean(std::span(market.marginal).subspan(day.first + block.first, block.count));
    for (std::size_t k = block.first; k < block.end(); ++k) {
      award.price_eur_per_mw_hour[first + k] = as_bid ? bids[k] : market.actual[day.first + k];
      for (std::size_t i = 0; i < mw.cols(); ++i) award.mw(first + k, i) = wins ? mw(k, i) : 0;
    }
  }
}

}  // namespace

Position empty_position(const Environment& environment, std::span<const std::size_t> traded,
                        std::size_t window) {
  const std::vector<double> zeros(environment.study().grid.windows()[window].count);
  Position position{.bids_mw = zeros};
  if (traded.empty()) return position;
  const Matrix none(zeros.size(), environment.truth().count());
  for (const std::size_t product : traded) position.reserve.push_back({product, zeros, none, none});
  position.houses_mw = zeros;
  return position;
}

void clear(const Environment& environment, const Gate& gate, Orders orders, Position& position) {
  const Study& study = environment.study();
  const StepRange window = study.grid.windows()[study.grid.window_at(gate.delivery.first)];
  const std::size_t first = gate.delivery.first - window.first;
  const auto put = [&](const std::vector<double>& values, std::vector<double>& series) {
    if (!values.empty()) std::ranges::copy(values, &series[first]);
  };
  if (gate.kind == Gate::Kind::intraday) {
    const IntradayAuction& auction = study.market.intraday[gate.auction];
    position.trades.push_back({auction.name, first, window.of(auction.price_eur_per_mwh),
                               std::vector<double>(window.count)});
  }
  if (!position.trades.empty())
    std::ranges::replace_if(
        position.trades.back().price_eur_per_mwh, [](double price) { return std::isnan(price); },
        0);
  for (const CapacityOffer& offer : orders.capacity) {
    constexpr double open = std::numeric_limits<double>::quiet_NaN();
    position.capacity.resize(
        study.market.capacity.size(),
        {std::vector(window.count, open), Matrix(window.count, offer.wanted.mw.cols(), open)});
    clear_capacity(study, gate.delivery, first, offer, position.capacity[offer.market]);
  }
  put(orders.energy_mw,
      gate.kind == Gate::Kind::intraday ? position.trades.back().sold_mw : position.bids_mw);
  put(orders.houses_mw, position.houses_mw);
  if (!orders.profiles.empty()) position.profiles = std::move(orders.profiles);
  if (study.market.reserve.one_direction && !orders.reserve.empty())
    keep_one_direction(position.reserve, orders.reserve);
  for (std::size_t a = 0; a < orders.reserve.size(); ++a)
    clear_reserve(environment, gate.delivery, first, orders.reserve[a], position.reserve[a]);
}

void bind_step(Plan& plan, const Position& position, std::size_t t) {
  for (std::size_t i = 0; i < position.profiles.size(); ++i)
    plan.schedule.demands[i].weights[position.profiles[i]] = 1;
  for (std::size_t p = 0; p < position.capacity.size(); ++p) {
    plan.window.capacity[p].price_eur_per_mw_hour[t] =
        position.capacity[p].price_eur_per_mw_hour[t];
    for (Matrix* held : {&plan.window.capacity[p].sold_mw, &plan.schedule.capacity[p].held_mw})
      std::ranges::copy(position.capacity[p].mw.row(t), held->row(t).begin());
  }
  for (std::size_t a = 0; a < position.reserve.size(); ++a) {
    const ReserveAward& award = position.reserve[a];
    const Matrix& activation = plan.window.reserve.auctions[a].activation;
    ReserveTrade& trade = plan.schedule.reserve[a];
    for (std::size_t s = 0; s < activation.cols(); ++s) {
      trade.offered_mw(t, s) = award.offered_mw(t, s);
      trade.accepted_mw(t, s) = award.accepted_mw(t, s);
      trade.called_mw(t, s) = activation(t, s) * award.accepted_mw(t, s);
    }
  }
}

}  // namespace derfolio
