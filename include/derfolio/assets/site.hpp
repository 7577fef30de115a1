#pragma once

#include <span>
#include <vector>

#include "derfolio/assets/asset.hpp"
#include "derfolio/scenarios/source.hpp"

namespace derfolio {

/// Wind, PV or run-of-river hydro: output that is forecast, and can at most be curtailed.
class Site final : public Asset {
 public:
  Site(const AssetInput& input, Source::Kind kind);

  [[nodiscard]] const Source& source() const { return source_; }
  [[nodiscard]] const Source* weather() const override { return &source_; }

  [[nodiscard]] std::vector<Requirement> needs() const override { return {}; }

  /// What one MW of the site earns beyond the market in a window, by scenario.
  [[nodiscard]] std::vector<double> margins_eur_per_mw(const WindowContext& window) const;

  void add_to(Devices& fleet, const WindowContext& window,
              std::span<const double> sizes) const override;

 private:
  Source source_;
  double margin_eur_per_mwh_;
};

}  // namespace derfolio
