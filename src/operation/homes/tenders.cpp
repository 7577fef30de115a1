#include "operation/homes/tenders.hpp"

#include "operation/greedy/outlook.hpp"

namespace derfolio::homes {
namespace {

Tenders::Tender tender_of(const ScenarioSet& scenario_set, const greedy::Outlook& outlook,
                          std::size_t index, std::size_t courses) {
  const Study& study = scenario_set.study();
  const Product& product = products.at(index);
  const ReserveMarket::Auction& auction = study.market.reserve.auctions.at(index).value();
  const Matrix zero(study.grid.steps(), courses);
  Tenders::Tender tender{index, std::vector<double>(zero.rows()), zero, zero};
  Draw scenario = scenario_set.draw();
  for (std::size_t s = 0; s < courses; ++s, ++scenario.first) {
    const auto prices = auction.draw ? auction.draw->prices(product, scenario, study.grid)
                                     : auction.price_eur_per_mwh;
    for (std::size_t t = 0; t < zero.rows(); ++t) {
      const auto& desks = outlook.desks[t];
      const double bid = (product.up ? desks.up : desks.down).terms.at(product.service).bid;
      if (bid == greedy::ReserveDesk::nothing) continue;
      tender.bid_eur_per_mwh[t] = product.sign() * bid;
      if (greedy::is_accepted(bid, product.sign() * prices[t]))
        tender.room_mw(t, s) = auction.volume_mw[t];
      tender.activation(t, s) = auction.activation(t, s);
    }
  }
  return tender;
}

}  // namespace

Tenders::Tenders(const ScenarioSet& scenario_set) {
  const Study& study = scenario_set.study();
  const ReserveMarket& reserve = study.market.reserve;
  const greedy::Outlook outlook(study);
  closure = outlook.closure;
  blocks = study.grid.blocks({0, study.grid.steps()}, reserve.block);

  std::array<std::optional<std::size_t>, 2> by_direction;
  for (const std::size_t p : outlook.offered) {
    by_direction.at(products.at(p).up ? 0 : 1) = p;
    const ReserveMarket::Auction& auction = reserve.auctions.at(p).value();
    if (auction.draw || !auction.called_by_scenario.empty())
      courses = scenario_set.prices(0).scenarios();
  }
  for (const auto& product : by_direction) {
    if (product) tenders.push_back(tender_of(scenario_set, outlook, *product, courses));
  }
}

}  // namespace derfolio::homes
