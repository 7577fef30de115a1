#include "operation/greedy/reserve_desk.hpp"

#include <algorithm>

namespace derfolio::greedy {

void Band::add(Serves serves, double mw) {
  if (serves[0] || serves[1]) all_mw += mw;
  for (std::size_t i = 0; i < serves.size(); ++i) {
    if (!serves[i]) continue;
    by_service_mw[i] += mw;
    served[i] = true;
  }
}

ReserveDesk::ReserveDesk(const ReserveMarket& market, const Outlook& outlook, std::size_t step,
                         bool up)
    : sign_(up ? 1 : -1) {
  // A bid at the last accepted price is taken, even if the mean behind it is rounded.
  constexpr double tie = 1e-9;
  for (std::size_t p = 0; p < products.size(); ++p) {
    const auto& past = outlook.auctions[p];
    const auto& auction = market.auctions[p];
    if (products[p].up != up || !past || !auction) continue;
    const auto bid = past->bid_eur_per_mwh[step];
    const bool accepted = bid && sign_ * (*bid - auction->price_eur_per_mwh[step]) <= tie;
    terms_[products[p].service] = {.bid = bid,
                                   .recent = past->recent_eur_per_mwh[step],
                                   .usual_mw = past->usual_volume_mw[step],
                                   .factor = auction->quantity_factor,
                                   .room_mw = accepted ? auction->volume_mw[step] : 0,
                                   .called = auction->called[step]};
  }
}

std::optional<double> ReserveDesk::bid_eur_per_mwh(Service service) const {
  return terms_[service].bid;
}

std::optional<double> ReserveDesk::best(Serves serves, std::optional<double> Terms::*price) const {
  std::optional<double> found;
  for (std::size_t i = 0; i < serves.size(); ++i) {
    const auto& own = terms_[i].*price;
    if (serves[i] && own && (!found || sign_ * *own > sign_ * *found)) found = own;
  }
  return found;
}

bool ReserveDesk::pays(Serves serves, double day_ahead, double cost) const {
  const auto bid = best(serves, &Terms::bid);
  return bid && sign_ * (*bid - day_ahead) > cost;
}

std::optional<double> ReserveDesk::recent_eur_per_mwh(Serves serves) const {
  return best(serves, &Terms::recent);
}

std::array<ReserveDesk::Deal, 2> ReserveDesk::trade(const Band& band, double error_mw) const {
  const auto offered = [&](std::size_t i) { return band.served[i] && terms_[i].bid; };
  const bool replacement_first =
      !offered(secondary_reserve) ||
      (offered(replacement_reserve) && sign_ * terms_[replacement_reserve].bid.value() >
                                           sign_ * terms_[secondary_reserve].bid.value());
  const std::size_t first = replacement_first ? replacement_reserve : secondary_reserve;

  std::array<Deal, 2> deals;
  double rest = band.all_mw + error_mw;
  for (const std::size_t i : {first, 1 - first}) {
    if (!offered(i)) continue;
    const Terms& terms = terms_[i];
    double mw = std::min(rest, band.by_service_mw[i] + error_mw);
    mw = std::max(0.0, i == first ? std::min(mw, terms.usual_mw) : mw);
    rest -= mw;
    Deal& deal = deals[i];
    deal.offered_mw = terms.factor * mw;
    deal.accepted_mw = std::min(deal.offered_mw, terms.room_mw);
    deal.called_mw = terms.called * deal.accepted_mw;
  }
  return deals;
}

}  // namespace derfolio::greedy
