// The controller of Córdoba's sections 4.3 and 4.4. docs/households.md has its formulas.
#include "operation/homes/aggregator.hpp"

#include <algorithm>
#include <utility>

#include "derfolio/core/statistics.hpp"

namespace derfolio::homes {
namespace {

/// Keeps an offer that meets the minimum exactly from failing it by rounding.
constexpr double rounding = 1e-9;

}  // namespace

Aggregator::Aggregator(const Study& study, const Tenders& tenders, std::vector<PoolState> pools,
                       std::size_t course)
    : study_(&study),
      tenders_(&tenders),
      pools_(std::move(pools)),
      course_(course),
      steps_(pools_.size()) {}

void Aggregator::run(StepRange steps, Plan& plan) {
  const auto& blocks = tenders_->blocks;
  for (std::size_t step = steps.first; step < steps.end(); ++step) {
    while (!offers_.empty() && offers_.front().steps.end() <= step) offers_.pop_front();
    for (; next_block_ < blocks.size() && tenders_->closure[blocks[next_block_].first] <= step;
         ++next_block_) {
      if (!plan.schedule.reserve.empty()) make_offer(blocks[next_block_], step);
    }
    dispatch(step, step - steps.first, plan);
  }
}

double Aggregator::sign(const Offer& offer) const {
  return products.at(tenders_->tenders[offer.tender].product).sign();
}

double Aggregator::accepted_share(const Offer& offer, std::size_t step) const {
  return std::min(1.0, tenders_->tenders[offer.tender].room_mw(step, course_) / offer.mw);
}

// What is awarded already is expected to be called in full.
std::vector<double> Aggregator::expected_drain_kwh(std::size_t pool, StepRange steps) const {
  const Matrix& forecast = pools_[pool].pool().houses().need_forecast_kw;
  const double dt = study_->grid.step_hours();
  std::vector<double> drain(forecast.cols());
  add_rows(drain, dt, forecast.row(steps.first, steps.count));
  for (const Offer& offer : offers_) {
    double hours = 0;
    for (std::size_t t = std::max(steps.first, offer.steps.first); t < offer.steps.end(); ++t)
      hours += dt * accepted_share(offer, t);
    if (!offer.bands_kw[pool].empty()) add_scaled(drain, sign(offer) * hours, offer.bands_kw[pool]);
  }
  return drain;
}

void Aggregator::make_offer(StepRange block, std::size_t now) {
  const ReserveMarket& market = study_->market.reserve;
  const auto& tenders = tenders_->tenders;
  const auto serves = [](const PoolState& pool, const Tenders::Tender& tender) {
    return pool.pool().terms().serves.at(products.at(tender.product).service);
  };
  double excess_mwh = 0;
  for (const PoolState& pool : pools_) {
    if (std::ranges::any_of(tenders, [&](const auto& tender) { return serves(pool, tender); }))
      excess_mwh += pool.level_mwh() - market.up_above_soc * pool.capacity_mwh();
  }
  const bool up = excess_mwh > 0;
  const auto tender = std::ranges::find_if(
      tenders, [&](const Tenders::Tender& one) { return products.at(one.product).up == up; });
  const double hours = static_cast<double>(block.count) * study_->grid.step_hours();
  if (tender == tenders.end() || 60 * hours < static_cast<double>(market.min_duration.count()))
    return;

  Offer offer{block, static_cast<std::size_t>(tender - tenders.begin())};
  for (std::size_t i = 0; i < pools_.size(); ++i) {
    auto& bands = offer.bands_kw.emplace_back();
    if (!serves(pools_[i], *tender)) continue;
    bands = pools_[i].bands_kw(expected_drain_kwh(i, {now, block.end() - now}), hours, up);
    offer.mw += pools_[i].in_mega(bands);
  }
  if (offer.mw > 0 && offer.mw + rounding >= market.min_bid_mw) offers_.push_back(std::move(offer));
}

void Aggregator::dispatch(std::size_t step, std::size_t t, Plan& plan) {
  const Offer* offer =
      !offers_.empty() && offers_.front().steps.first <= step ? &offers_.front() : nullptr;
  double delivered_mw = 0;
  for (std::size_t i = 0; i < pools_.size(); ++i) {
    steps_[i] = offer == nullptr
                    ? pools_[i].run(step, {}, 0)
                    : pools_[i].run(step, offer->bands_kw[i],
                                    sign(*offer) * accepted_share(*offer, step) *
                                        tenders_->tenders[offer->tender].activation(step, course_));
    delivered_mw += steps_[i].delivered_mw;
  }
  const bool paid = offer != nullptr && settle_offer(*offer, step, t, delivered_mw, plan);
  for (std::size_t i = 0; i < pools_.size(); ++i) {
    StoreDispatch& store = plan.schedule.stores[plan.window.fleet.meters[i].store];
    write(store.charge_mw, t, steps_[i].charge_mw);
    write(store.discharge_mw, t, std::max(0.0, steps_[i].battery_mw + steps_[i].charge_mw));
    write(store.level_mwh, t, pools_[i].level_mwh());
    MeterDispatch& meter = plan.schedule.meters[i];
    const Meter::Reading reading = pools_[i].reading(paid);
    write(meter.bought_mw, t, reading.bought_mw);
    write(meter.sold_mw, t, reading.sold_mw);
    write(meter.imbalance_eur_per_hour, t,
          steps_[i].unannounced_mw * study_->market.spread_eur_per_mwh[step]);
  }
}

bool Aggregator::settle_offer(const Offer& offer, std::size_t step, std::size_t t,
                              double delivered_mw, Plan& plan) const {
  const ReserveMarket& market = study_->market.reserve;
  const double share = accepted_share(offer, step);
  const double activation = tenders_->tenders[offer.tender].activation(step, course_);
  const double requested_mw = activation * share * offer.mw;
  const bool paid = delivered_mw + rounding >= activation * share * market.min_bid_mw;
  const double missing_mw = requested_mw - delivered_mw;

  ReserveTrade& trade = plan.schedule.reserve[offer.tender];
  write(trade.offered_mw, t, offer.mw);
  write(trade.accepted_mw, t, share * offer.mw);
  write(trade.called_mw, t, paid ? delivered_mw : 0);
  write(trade.undelivered_mw, t,
        missing_mw > market.tolerance * requested_mw + rounding ? missing_mw : 0);
  for (std::size_t i = 0; i < pools_.size(); ++i) {
    if (offer.bands_kw[i].empty()) continue;
    write(trade.store_mw[plan.window.fleet.meters[i].store], t,
          share * pools_[i].in_mega(offer.bands_kw[i]));
  }
  return paid;
}

void Aggregator::write(Matrix& table, std::size_t t, double value) const {
  std::ranges::fill(tenders_->courses == 1 ? table.row(t) : table.row(t).subspan(course_, 1),
                    value);
}

}  // namespace derfolio::homes
