#include "results/record_parts.hpp"

namespace derfolio {
namespace {

void record_case(Archive& archive, const std::string& group, const BusinessCase& business) {
  const CashFlows& flows = business.flows;
  archive.put(group + "investment_eur", flows.investment, "EUR");
  archive.put(group + "replacement_eur", flows.replacement, "EUR");
  archive.put(group + "operating_eur", flows.operating, "EUR");
  archive.put(group + "tax_credit_eur", flows.tax_credit, "EUR");
  archive.put(group + "residual_eur", flows.residual, "EUR");
  archive.put(group + "cash_flow_eur", flows.total(), "EUR");
  archive.put_scalar(group + "npv_eur", business.npv_eur, "EUR");
  archive.put_scalar(group + "irr", or_nan(business.irr.rate), "1/year");
  archive.put_scalar(group + "irr_note", business.irr.why_absent, "text");
  archive.put_scalar(group + "payback_years", or_nan(business.payback_years), "years");
  if (const auto& npv = business.npv_validated_eur) {
    archive.put(group + "npv_validated_eur", std::vector{npv->value, npv->low, npv->high}, "EUR");
  }
}

}  // namespace

void record_details(Archive& archive, const Study& study, const Details& details) {
  record_evaluation(archive, "/baseline", study, details.baseline);
  archive.put_scalar("/finance/years", static_cast<std::int64_t>(study.finance.years), "years");
  archive.put_scalar("/finance/tax_credit", study.finance.tax_credit, "1");
  archive.put("/finance/life_years", details.appraisal.life_years, "years");
  archive.put("/finance/calendar_life_years", pluck(study.sizes, &Size::lifetime_years), "years");
  record_case(archive, "/finance/portfolio/", details.appraisal.portfolio);
  record_case(archive, "/finance/flexibility/", details.appraisal.flexibility);
  if (details.marginal.empty()) return;
  record_evaluations(archive, "/marginal", study,
                     pluck(details.marginal, &MarginalPoint::evaluation));
  archive.put("/marginal/varied_size", pluck(details.marginal, &MarginalPoint::size),
              "position in /sizes");
}

}  // namespace derfolio
