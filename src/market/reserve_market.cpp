#include "derfolio/market/reserve_market.hpp"

#include <algorithm>

#include "derfolio/core/random.hpp"

namespace derfolio {

std::vector<double> ReserveMarket::PriceDraw::prices(const Product& product, const Draw& scenario,
                                                     const TimeGrid& grid) const {
  Random random(scenario.seed, scenario.purpose + product.name, scenario.first);
  const auto steps_per_hour = static_cast<std::size_t>(std::chrono::hours(1) / grid.step());
  std::vector<double> drawn;
  double noise = 0;
  for (std::size_t t = 0; t < grid.steps(); ++t) {
    if (t % steps_per_hour == 0) noise = deviation * random.normal();
    drawn.push_back(mean[t] + noise < no_trade_below ? 0 : std::clamp(mean[t] + noise, min, max));
  }
  return drawn;
}

bool ReserveMarket::open() const {
  return std::ranges::any_of(auctions, [](const auto& auction) { return auction.has_value(); });
}

bool ReserveMarket::has_terms_of_offers() const {
  const auto pays_capacity = [](const std::optional<Auction>& auction) {
    return auction && std::ranges::max(auction->capacity_eur_per_mw_hour) > 0;
  };
  return min_bid_mw > 0 || min_duration.count() > 0 || std::ranges::any_of(auctions, pays_capacity);
}

std::vector<std::size_t> ReserveMarket::open_products() const {
  std::vector<std::size_t> found;
  for (std::size_t p = 0; p < auctions.size(); ++p) {
    if (auctions.at(p)) found.push_back(p);
  }
  return found;
}

EurPerMwh ReserveMarket::fee(std::size_t product, EurPerMwh price, EurPerMwh marginal) const {
  if (non_delivery == NonDelivery::imbalance) return {};
  if (non_delivery == NonDelivery::penalty) return EurPerMwh(penalty_eur_per_mwh);
  // A refund for downward energy would count it twice, as the meter has settled it already.
  const double sign = products.at(product).sign();
  return std::max({EurPerMwh(), sign * price, sign * marginal});
}

ReserveTerms ReserveMarket::terms(std::span<const std::size_t> traded, const TimeGrid& grid,
                                  StepRange steps, std::size_t scenarios,
                                  bool calls_by_scenario) const {
  ReserveTerms all{.min_bid_mw = min_bid_mw,
                   .min_steps = static_cast<std::size_t>(min_duration / grid.step()),
                   .hold_hours = hold_hours,
                   .one_direction = one_direction,
                   .non_delivery = non_delivery,
                   .tolerance = tolerance};
  for (const std::size_t p : traded) {
    const Auction& stated = auctions.at(p).value();
    const bool varies = calls_by_scenario && !stated.called_by_scenario.empty();
    ReserveTerms::Auction auction{
        .product = p,
        .price_eur_per_mwh = steps.of(stated.price_eur_per_mwh),
        .capacity_eur_per_mw_hour = steps.of(stated.capacity_eur_per_mw_hour),
        .volume_mw = steps.of(stated.volume_mw),
        .activation =
            varies ? steps.of(stated.called_by_scenario) : Matrix(steps.count, scenarios)};
    const auto& marginal = stated.marginal_eur_per_mwh.empty() ? stated.price_eur_per_mwh
                                                               : stated.marginal_eur_per_mwh;
    for (std::size_t t = 0; t < steps.count; ++t) {
      auction.penalty_eur_per_mwh.push_back(
          fee(p, EurPerMwh(auction.price_eur_per_mwh[t]), EurPerMwh(marginal[steps.first + t]))
              .value());
      if (!varies) std::ranges::fill(auction.activation.row(t), stated.called[steps.first + t]);
    }
    all.auctions.push_back(std::move(auction));
  }
  return all;
}

}  // namespace derfolio
