#include "workflow/encoding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/core/text.hpp"
#include "derfolio/score/appraisal.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {
namespace {

/// Keeps a portfolio that meets a limit exactly from failing it by rounding.
constexpr double limit_slack = 1e-12;

}  // namespace

Encoding::Encoding(const Study& study, std::vector<std::size_t> genes, Portfolio held)
    : study_(&study), genes_(std::move(genes)), lowest_(std::move(held)) {
  for (const std::size_t gene : genes_) lowest_[gene] = study.sizes[gene].values.min;
}

Portfolio Encoding::portfolio(const search::Genome& genome) const {
  Portfolio portfolio = lowest_;
  for (std::size_t i = 0; i < genes_.size(); ++i) {
    portfolio[genes_[i]] = study_->sizes[genes_[i]].values.at(static_cast<std::size_t>(genome[i]));
  }
  return portfolio;
}

search::Genome Encoding::genome(const Portfolio& portfolio) const {
  search::Genome genome;
  for (const std::size_t gene : genes_) {
    const SizeRange& values = study_->sizes[gene].values;
    genome.push_back(static_cast<int>(std::lround((portfolio[gene] - values.min) / values.step)));
  }
  return genome;
}

search::Linear Encoding::linear(std::span<const double> per_size) const {
  search::Linear function{.constant = dot(per_size, lowest_)};
  for (const std::size_t gene : genes_) {
    function.slopes.push_back(per_size[gene] * study_->sizes[gene].values.step);
  }
  return function;
}

// A cost can be a product of sizes. Its plane at the lowest sizes then lies below it.
search::Linear Encoding::cost(std::span<const double> per_quantity) const {
  const auto at_lowest = quantities(*study_, lowest_);
  search::Linear function{.constant = dot(per_quantity, at_lowest)};
  for (const std::size_t gene : genes_) {
    Portfolio unit = lowest_;
    unit[gene] = 1;
    auto rise = quantities(*study_, unit);
    unit[gene] = 0;
    add_scaled(rise, -1, quantities(*study_, unit));
    function.slopes.push_back(dot(per_quantity, rise) * study_->sizes[gene].values.step);
  }
  return function;
}

search::Linear Encoding::divisor() const {
  if (study_->search.objective != Objective::roi) return {1, std::vector<double>(genes_.size())};
  return cost(UnitCosts(*study_).capex_annual_eur);
}

search::Linear Encoding::plane(const Evaluation& evaluation) const {
  std::vector<double> slopes = evaluation.slopes_eur;
  const bool by_npv = study_->search.objective == Objective::npv;
  const double factor = by_npv ? evaluation.npv.value().per_eur : 1;
  for (double& slope : slopes) slope *= factor;
  add_scaled(slopes, -1,
             by_npv ? present_unit_costs(*study_) : UnitCosts(*study_).capex_annual_eur);
  search::Linear function = linear(slopes);
  function.constant += factor * evaluation.intercept_eur;
  return function;
}

std::optional<search::GainAndCost> Encoding::gain_and_cost() const {
  const auto& criteria = study_->search.criteria;
  const auto gain = std::ranges::find(
      criteria, study_->search.objective == Objective::npv ? Criterion::npv : Criterion::profit);
  if (gain == criteria.end() || std::ranges::count(criteria, Criterion::investment) == 0) return {};
  return {
      {static_cast<std::size_t>(gain - criteria.begin()), cost(UnitCosts(*study_).investment_eur)}};
}

search::Space Encoding::space() const {
  search::Space space;
  std::vector<std::string> types;
  std::vector<double> site_mw(lowest_.size());
  for (const AssetSlot& slot : study_->holdings) {
    if (slot.site() != nullptr) site_mw[slot.first_size] = 1;
    if (std::ranges::count(types, slot.asset->type()) == 0) types.push_back(slot.asset->type());
    const auto kind = std::ranges::find(types, slot.asset->type()) - types.begin();
    for (std::size_t i = 0; i < slot.asset->sizes().size(); ++i) {
      if (!std::ranges::binary_search(genes_, slot.first_size + i)) continue;
      space.genes.push_back({.highest = static_cast<int>(slot.asset->sizes()[i].values.count() - 1),
                             .unit = slot.first_size,
                             .kind = static_cast<std::size_t>(kind)});
    }
  }

  const SearchSettings& search = study_->search;
  if (search.budget_eur) {
    const search::Linear spent = cost(UnitCosts(*study_).investment_eur);
    if (spent.constant > *search.budget_eur * (1 + limit_slack)) {
      throw InputError(fmt::format(
          "{}: search.budget_eur = {}: the smallest portfolio already takes an investment of {} "
          "EUR. The budget covers all assets, fixed ones too. Raise it, or lower the sizes.",
          study_->provenance.file, *search.budget_eur, with_thousands(spent.constant)));
    }
    space.limits.push_back(-spent);
    space.limits.back().constant += *search.budget_eur * (1 + limit_slack);
    if (std::ranges::any_of(study_->holdings, &AssetSlot::households)) {
      space.admits = [*this, most = *search.budget_eur * (1 + limit_slack)](const auto& genome) {
        return Costs(*study_, portfolio(genome)).investment_eur <= most;
      };
    }
  }
  if (search.min_generation_mw) {
    space.limits.push_back(linear(site_mw));
    space.limits.back().constant -= *search.min_generation_mw * (1 - limit_slack);
    if (!space.find_allowed()) {
      throw InputError(fmt::format(
          "{}: search.min_generation_mw = {}: no choice of sites reaches it{}. Lower it, or widen "
          "the sites' ranges.",
          study_->provenance.file, *search.min_generation_mw,
          search.budget_eur ? " within search.budget_eur" : ""));
    }
  }
  return space;
}

}  // namespace derfolio
