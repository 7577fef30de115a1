#include "operation/strategies.hpp"

#include <array>

namespace derfolio {

std::unique_ptr<Strategy> make_strategy(StrategyKind kind, const Marketplace& marketplace) {
  constexpr std::array makers{make_forecast_strategy, make_stochastic_strategy};
  return makers.at(static_cast<std::size_t>(kind))(marketplace);
}

}  // namespace derfolio
