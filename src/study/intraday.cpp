#include <fmt/core.h>

#include <algorithm>

#include "derfolio/core/limits.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

std::vector<std::vector<double>> read_new_forecasts(const Field& table, SeriesReader& series,
                                                    const Study& study) {
  const auto sources = study.sources();
  std::vector<std::string> names;
  for (const Source* source : std::span(sources).subspan(1)) names.push_back(source->name);
  table.allow(names);
  std::vector<std::vector<double>> forecasts(1);
  for (const std::string& name : names) {
    forecasts.push_back(table[name] ? series.read(table[name], series_rule::per_unit, study.grid)
                                    : std::vector<double>());
  }
  return forecasts;
}

}  // namespace

std::vector<IntradayAuction> read_intraday(const Field& table, SeriesReader& series,
                                           const Study& study) {
  const auto members = table.members();
  if (members.size() > limits::auctions)
    table.expected(fmt::format("at most {} auctions", limits::auctions));
  std::vector<IntradayAuction> auctions;
  for (const Field& member : members) {
    member.allow({"from_hour", "price_eur_per_mwh", "forecasts"});
    if (member.key() == "day_ahead" || member.key() == "delivery" || member.key() == "total")
      member.fail("the table of auctions has a row of this name already. Choose another");
    const Field hour = member["from_hour"];
    const Minutes from =
        read_duration(hour, {.low = 0, .high = 24, .below_high = true}, study.grid);
    if (!auctions.empty() && from < auctions.back().from)
      hour.fail(
          "the auction before it starts later. List the auctions in the order in which they are "
          "held");
    auctions.push_back({.name = member.name(),
                        .from = from,
                        .price_eur_per_mwh = series.read(member["price_eur_per_mwh"],
                                                         series_rule::price, study.grid),
                        .forecasts = read_new_forecasts(member["forecasts"], series, study)});
  }
  return auctions;
}

}  // namespace derfolio
