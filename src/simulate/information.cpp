// The clock, and what is published or measured by it. expectations.cpp has the forecasts.
#include "derfolio/simulate/information.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {
namespace {

template <class Unit>
std::optional<Unit> as(const std::optional<double>& value) {
  return value ? std::optional(Unit(*value)) : std::nullopt;
}

}  // namespace

Information::Information(const Environment& environment, const Portfolio& portfolio,
                         const WhatIf& what_if, Foresight foresight)
    : environment_(&environment),
      study_(&environment.study()),
      truth_(&environment.truth()),
      portfolio_(&portfolio),
      what_if_(&what_if),
      foresight_(foresight),
      sources_(study_->sources()),
      households_(households_in(*study_, portfolio)),
      auctioned_end_(study_->market.capacity.size()) {
  // Greedy dispatch lists its products even if nothing can serve them.
  const bool flexible = environment.method() == Method::greedy ||
                        portfolio != without_flexibility(*study_, portfolio);
  makes_offers_ =
      what_if.reserve &&
      (environment.method() == Method::self_consumption ? !households_.empty() : flexible);
  std::size_t source = 0;
  for (const AssetSlot& slot : study_->holdings) {
    const double size = portfolio[slot.first_size];
    if (slot.asset->weather() != nullptr) ++source;
    if (slot.site() != nullptr && size > 0) sites_.push_back({source, size});
  }
}

void Information::enter(const Problem& truth, std::size_t first_step) {
  window_ = &truth;
  first_step_ = first_step;
}

void Information::set_time(Instant now) {
  now_ = now;
  const auto& publications = environment_->publications();
  while (published_days_ < publications.size() && publications[published_days_] <= now)
    prices_end_ = days()[published_days_++].end();
}

void Information::move_to(const Gate& gate) {
  set_time(gate.closes);
  ended_ = static_cast<std::size_t>(std::max(now_ - time().time(0), {}) / time().step());
  measured_ = foresight_ == Foresight::rolling ? gate.delivery.end() : ended_;
  forecasts_end_ = std::max(forecasts_end_, gate.forecasts_end);
  for (const std::size_t market : gate.markets) auctioned_end_[market] = gate.delivery.first;
  std::erase_if(intraday_gates_, [&](const Gate* past) { return past->delivery.end() <= ended_; });
  if (gate.kind == Gate::Kind::intraday) intraday_gates_.push_back(&gate);
  if (gate.kind == Gate::Kind::day_ahead || gate.kind == Gate::Kind::intraday)
    round_ = gate.kind == Gate::Kind::intraday ? gate.auction + 1 : 0;
}

void Information::move_to(std::size_t step) {
  set_time(time().time(step));
  ended_ = step;
  measured_ = foresight_ == Foresight::none ? step + 1 : environment_->next_auction_start(step);
}

void Information::refuse(const char* what, std::size_t step) const {
  throw NotYetKnown(fmt::format("At {}, a policy asked for {} of {}, which is not known yet.",
                                time().zone().format(now_), what,
                                time().zone().format(time().time(step))));
}

std::span<const std::size_t> Information::traded() const {
  return std::span(environment_->traded()).first(makes_offers_ ? environment_->traded().size() : 0);
}

std::vector<double> Information::site_output_mw(std::size_t step, Sites sites) const {
  require(step < measured_, "the output", step);
  std::vector<double> total(scenarios());
  for (const auto& [source, size_mw] : sites_) {
    if (sites == Sites::all || sources_[source]->persists)
      add_scaled(total, size_mw, truth_->scenarios()[source].row(step));
  }
  return total;
}

std::optional<EurPerMwh> Information::usual_reserve_price(std::size_t product,
                                                          std::size_t step) const {
  const PriceHistory& history = environment_->history();
  require(history.closure[step] <= ended_, "the past prices at the closure", step);
  return as<EurPerMwh>(history.reserve[product].price[step]);
}

std::optional<Mw> Information::usual_reserve_volume(std::size_t product, std::size_t step) const {
  const PriceHistory& history = environment_->history();
  require(history.closure[step] <= ended_, "the past volumes at the closure", step);
  return as<Mw>(history.reserve[product].volume[step]);
}

std::optional<EurPerMwh> Information::recent_reserve_price(std::size_t product) const {
  return as<EurPerMwh>(environment_->history().reserve[product].recent_price[ended_]);
}

double Information::marginal_capacity_price(std::size_t market, std::size_t step) const {
  require(step < auctioned_end_[market], "the marginal price", step);
  return study_->market.capacity[market].marginal[step];
}

// A price that is published only afterwards has to be guessed. Under the dual rule the zone is
// taken to be on the portfolio's side, which is the worse case.
ImbalancePrices Information::expected_imbalance(std::size_t scenario) const {
  const Market::Rule rule = truth_->rule();
  const EurPerMwh price(day_ahead_prices(ended_)[scenario]);
  ImbalancePrices expected = imbalance_prices(
      study_->market, is_foreseeable(rule) ? rule : Market::Rule::spread, ended_, price);
  if (rule != Market::Rule::dual) return expected;
  const PriceHistory& history = environment_->history();
  if (const auto usual = history.regulation_up[ended_])
    expected.shortfall = std::max(price, EurPerMwh(*usual));
  if (const auto usual = history.regulation_down[ended_])
    expected.surplus = std::min(price, EurPerMwh(*usual));
  return expected;
}

Problem Information::foreseen(StepRange steps) const {
  require(foresight_ == Foresight::rolling && steps.end() <= measured_, "the outturn",
          steps.end() - 1);
  Problem problem = window_->during({steps.first - first_step_, steps.count});
  problem.start.reset();
  problem.ends.clear();
  return problem;
}

}  // namespace derfolio
