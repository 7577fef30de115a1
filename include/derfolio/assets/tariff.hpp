#pragma once

#include <span>
#include <vector>

#include "derfolio/core/field.hpp"
#include "derfolio/series/reader.hpp"

namespace derfolio {

/// What a household pays and is paid, by step. What it pays includes VAT.
struct Tariff {
  std::vector<double> buy_eur_per_mwh;
  std::vector<double> sell_eur_per_mwh;
  /// This and the next are means over the study.
  double fixed_eur_per_year = 0;
  double power_eur_per_kw_year = 0;
};

/// Without a feed-in price, the households get `market_eur_per_mwh`.
Tariff read_tariff(const Field& table, std::span<const double> market_eur_per_mwh,
                   SeriesReader& series, const TimeGrid& grid);

}  // namespace derfolio
