#include "derfolio/assets/site.hpp"

#include "assets/basics.hpp"
#include "derfolio/core/statistics.hpp"

namespace derfolio {

Site::Site(const AssetInput& input, Source::Kind kind)
    : Asset(read_basics(input.table, Sizing::megawatts,
                        with_keys(source_keys, {"premium_eur_per_mwh", "variable_cost_eur_per_mwh",
                                                "fade_per_year"}))),
      source_(read_source(input.table, name(), kind, input.series, input.grid, input.on_outturn)),
      margin_eur_per_mwh_(input.table["premium_eur_per_mwh"].number(range::price, 0) -
                          input.table["variable_cost_eur_per_mwh"].number(range::cost, 0)) {
  if (input.errors_follow_years) let_errors_follow_the_years(source_, input.grid);
}

std::vector<double> Site::margins_eur_per_mw(const WindowContext& window) const {
  const double eur_per_mw = margin_eur_per_mwh_ * window.prices.step_hours;
  std::vector<double> margins(window.prices.scenarios());
  if (window.rules.premium_on == SiteRules::PremiumOn::forecast) {
    const auto forecast =
        std::span(source_.forecast).subspan(window.steps.first, window.steps.count);
    margins.assign(margins.size(), eur_per_mw * sum(forecast));
    return margins;
  }
  add_rows(margins, eur_per_mw, window.output);
  return margins;
}

void Site::add_to(Devices& fleet, const WindowContext& window,
                  std::span<const double> sizes) const {
  const double size_mw = sizes[0];

  add_scaled(fleet.output_mw.values(), size_mw, window.output);
  if (window.rules.curtailment) {
    add_scaled(fleet.curtailment(margin_eur_per_mwh_, window.bus).limit_mw.values(), size_mw,
               window.output);
  }
  add_scaled(fleet.margins_eur, size_mw, margins_eur_per_mw(window));
  for (double& high : fleet.bid_high_mw) high += size_mw;
}

}  // namespace derfolio
