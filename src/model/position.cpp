#include "derfolio/model/position.hpp"

#include <algorithm>

namespace derfolio {

Mw Position::energy(std::size_t step) const {
  double mw = bids_mw[step];
  for (const Trade& trade : trades) mw += trade.sold_mw[step];
  return Mw(mw);
}

Position Position::during(StepRange steps) const {
  Position part{.bids_mw = steps.of(bids_mw), .profiles = profiles};
  for (const auto& [name, first, prices, sold] : trades)
    part.trades.push_back(
        {name, first - std::min(first, steps.first), steps.of(prices), steps.of(sold)});
  for (const auto& [product, prices, offered, accepted] : reserve)
    part.reserve.push_back({product, steps.of(prices), steps.of(offered), steps.of(accepted)});
  for (const auto& [prices, mw] : capacity)
    part.capacity.push_back({steps.of(prices), steps.of(mw)});
  if (!houses_mw.empty()) part.houses_mw = steps.of(houses_mw);
  return part;
}

}  // namespace derfolio
