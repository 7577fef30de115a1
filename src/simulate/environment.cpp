#include "derfolio/simulate/environment.hpp"

#include <algorithm>
#include <utility>

namespace derfolio {
namespace {

std::vector<std::size_t> traded_by(Method method, const Study& study) {
  const auto open = study.market.reserve.open_products();
  if (method != Method::self_consumption) {
    const bool trades =
        method == Method::greedy ? study.strategy == StrategyKind::greedy : study.makes_offers();
    return trades ? open : std::vector<std::size_t>();
  }
  // One for each direction: replacement reserve if there is any, else secondary.
  std::vector<std::size_t> traded;
  for (const bool up : {true, false}) {
    const auto last = std::find_if(open.rbegin(), open.rend(),
                                   [&](std::size_t p) { return products.at(p).up == up; });
    if (last != open.rend()) traded.push_back(*last);
  }
  return traded;
}

}  // namespace

ErrorModels::ErrorModels(const ScenarioSet& scenarios, const ScenarioGenerator& generator)
    : drawn(&scenarios), nowcasts(generator.sources().size()) {
  for (std::size_t i = 1; i < nowcasts.size(); ++i) nowcasts[i] = generator.nowcast(i);
}

Environment::Environment(const ScenarioSet& scenarios, Method method,
                         std::optional<ErrorModels> errors)
    : scenarios_(&scenarios),
      method_(method),
      days_(study().grid.blocks({0, study().grid.steps()}, std::chrono::days(1))),
      traded_(traded_by(method, study())),
      errors_(std::move(errors)) {
  for (const StepRange& day : days_)
    publications_.push_back(publication_of_prices(study().market, study().grid, day.first));
  list_gates();
  if (method == Method::greedy || method == Method::self_consumption)
    history_ = PriceHistory(study(), traded_);
  if (method == Method::self_consumption) draw_clearing_prices();
  if (method == Method::intraday) updates_.emplace(study());
  if (method == Method::predictive)
    past_days_.emplace(study().grid, study().market.reserve.history_days);
}

void Environment::list_gates() {
  const Market& market = study().market;
  const TimeGrid& grid = study().grid;
  const auto add = [&](const std::vector<Gate>& more) {
    gates_.insert(gates_.end(), more.begin(), more.end());
  };
  const auto& periods = method_ == Method::predictive ? days_ : grid.windows();
  const auto& rolling = study().operation.rolling;
  if (method_ == Method::predictive) add(capacity_gates(market, grid, days_));
  add(method_ == Method::rolling ? rolling_gates(grid, rolling.value())
                                 : day_ahead_gates(market, grid, periods));
  if (method_ == Method::intraday) add(intraday_gates(market, grid));
  if (method_ == Method::predictive) add(timed_intraday_gates(market, grid, days_));
  for (const Gate& gate : gates_) auction_starts_.push_back(gate.delivery.first);
  std::ranges::sort(auction_starts_);
  if (!traded_.empty() && method_ != Method::rolling)
    add(reserve_gates(market.reserve, grid, periods));
  std::ranges::stable_sort(gates_, {}, &Gate::closes);
}

void Environment::draw_clearing_prices() {
  for (const std::size_t p : traded_) {
    const ReserveMarket::Auction& auction = study().market.reserve.auctions.at(p).value();
    if (auction.draw || !auction.called_by_scenario.empty()) reserve_paths_ = truth().count();
    if (!auction.draw) continue;
    Matrix& table = drawn_prices_.at(p) = Matrix(study().grid.steps(), truth().count());
    Draw scenario = truth().draw();
    for (std::size_t s = 0; s < table.cols(); ++s, ++scenario.first) {
      const auto prices = auction.draw->prices(products.at(p), scenario, study().grid);
      for (std::size_t t = 0; t < table.rows(); ++t) table(t, s) = prices[t];
    }
  }
}

std::size_t Environment::next_auction_start(std::size_t step) const {
  const auto next = std::ranges::upper_bound(auction_starts_, step);
  return next != auction_starts_.end() ? *next : study().grid.steps();
}

EurPerMwh Environment::clearing_price(std::size_t product, std::size_t step,
                                      std::size_t scenario) const {
  const Matrix& drawn = drawn_prices_[product];
  return EurPerMwh(drawn.empty()
                       ? study().market.reserve.auctions[product].value().price_eur_per_mwh[step]
                       : drawn(step, scenario));
}

ReserveTerms Environment::reserve_terms(StepRange steps) const {
  const bool greedy = method_ == Method::greedy;
  ReserveTerms terms = study().market.reserve.terms(traded_, study().grid, steps, truth().count(),
                                                    !greedy && !truth().is_outturn());
  // The greedy index offers energy alone, and holds nothing ready that a capacity price would pay.
  for (ReserveTerms::Auction& auction : terms.auctions) {
    if (greedy) std::ranges::fill(auction.capacity_eur_per_mw_hour, 0);
  }
  return terms;
}

}  // namespace derfolio
