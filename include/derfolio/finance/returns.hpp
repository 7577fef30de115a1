#pragma once

namespace derfolio {

/// The yearly payment that repays an investment of 1 with interest.
double annuity(double interest_rate, double years);

/// A yearly result less the yearly capital cost, as a share of that cost; 0 if there is none.
double return_on_investment(double result_eur, double capex_annual_eur);

}  // namespace derfolio
