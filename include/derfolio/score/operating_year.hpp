#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "derfolio/score/statement.hpp"

namespace derfolio {

/// What a portfolio earns in a plan or in a backtest, and where that comes from.
struct OperatingYear {
  double profit_eur = 0;  ///< Per year, after fixed opex.
  double roi = 0;
  Statement statement;
  std::size_t windows_without_schedule = 0;  ///< In these, a controller let the devices rest.
  std::vector<double> by_window_eur = {};    ///< Each after its days' share of the fixed opex.
  std::map<std::string, double> by_asset_eur =
      {};                               ///< Per year, of the flexibilities, before fixed opex.
  std::vector<double> life_years = {};  ///< By size, at this use.
  std::map<std::string, double> discharged_mwh = {};  ///< Per year, by store.
  std::vector<double> by_year_eur = {};               ///< The profit in each of `Study::years`.
};

/// Per year, by store.
std::map<std::string, double> yearly_discharge_mwh(const Study& study,
                                                   std::span<const WindowResult> windows);

/// Of windows without accounts, its statement holds the profit alone.
OperatingYear operating_year_of(const Study& study, const Portfolio& portfolio,
                                std::span<const WindowResult> windows);

}  // namespace derfolio
