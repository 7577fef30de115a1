#include "derfolio/score/criterion.hpp"

#include <cmath>

namespace derfolio {
namespace {

double measure(const Evaluation& evaluation, Criterion criterion) {
  switch (criterion) {
    case Criterion::roi:
      return evaluation.roi_expected;
    case Criterion::risk:
      return evaluation.roi_expected - evaluation.roi_cvar;
    case Criterion::profit:
      return evaluation.profit_eur();
    case Criterion::investment:
      return evaluation.investment_eur;
    case Criterion::npv:
      return evaluation.npv_eur().value();
    case Criterion::worst_year:
      return evaluation.worst_year_eur().value();
    case Criterion::balancing:
      break;
  }
  return evaluation.surplus_mwh + evaluation.shortfall_mwh;
}

}  // namespace

double sense_of(Criterion criterion) {
  using enum Criterion;
  return criterion == risk || criterion == investment || criterion == balancing ? -1 : 1;
}

search::Point point_of(const Evaluation& evaluation, std::span<const Criterion> criteria) {
  search::Point point;
  for (const Criterion criterion : criteria) {
    // To nine decimals, or rounding noise alone could put a portfolio on a front.
    point.push_back(sense_of(criterion) * std::round(1e9 * measure(evaluation, criterion)) / 1e9);
  }
  return point;
}

}  // namespace derfolio
