#include <fmt/core.h>

#include <algorithm>

#include "derfolio/core/text.hpp"
#include "study/sections.hpp"

namespace derfolio {

std::vector<std::string> warnings_of(const Study& study) {
  std::vector<std::string> warnings;
  for (const Source* source : study.sources()) {
    if (source->forecast != source->actual) continue;
    warnings.push_back(
        source->kind == Source::Kind::price
            ? "The price forecast equals its outturn. Knowing the real prices flatters storage."
            : fmt::format("The forecast of {} equals its outturn, which hides its real errors.",
                          in_quotes(source->name)));
  }
  for (const Size& size : study.sizes) {
    const Ladder& ladder = size.values;
    const double last = ladder.at(ladder.count() - 1);
    if (ladder.max - last <= 1e-6 * ladder.step) continue;
    warnings.push_back(fmt::format("The steps of {} end at {} {}, short of its max of {}.",
                                   in_quotes(size.name), last, size.unit, ladder.max));
  }
  const bool flexible = !std::ranges::all_of(study.holdings, &Holding::site);
  if (flexible && study.strategy == StrategyKind::forecast) {
    warnings.emplace_back(
        "The forecast strategy leaves every flexibility idle: it costs, and earns nothing.");
  }
  return warnings;
}

}  // namespace derfolio
