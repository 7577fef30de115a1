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
  double fixed_eur_per_year = 0;     ///< The mean over the study.
  double power_eur_per_kw_year = 0;  ///< The mean over the study.
  /// By step: whether what it sells earns the day-ahead price, which is not known in advance.
  std::vector<bool> sells_at_market = {};
  bool feed_in_from_grid = true;  ///< Else a house may sell no more than its PV has to spare.
};

/// Without a feed-in price, the households get `market_eur_per_mwh`.
Tariff read_tariff(const Field& table, std::span<const double> market_eur_per_mwh,
                   SeriesReader& series, const TimeGrid& grid);

}  // namespace derfolio
