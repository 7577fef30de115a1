#include "derfolio/finance/returns.hpp"

#include <cmath>

namespace derfolio {

double annuity(double interest_rate, double years) {
  if (interest_rate == 0) return 1 / years;
  return interest_rate / -std::expm1(-years * std::log1p(interest_rate));
}

double return_on_investment(double result_eur, double capex_annual_eur) {
  return capex_annual_eur == 0 ? 0 : (result_eur - capex_annual_eur) / capex_annual_eur;
}

}  // namespace derfolio
