#include "derfolio/score/appraiser.hpp"

#include <algorithm>
#include <cmath>

#include "derfolio/core/random.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {
namespace {

/// A later year's planned gain, scaled as the studied year's was by the evidence. Where a ratio
/// would mean nothing, the difference carries over.
double scaled_gain(double later, double planned, double earned) {
  if (later == planned) return earned;
  return planned > 0 && earned > 0 ? later * earned / planned : later + earned - planned;
}

/// The wear that a year books for assets whose use ends their life in the study. Their replacement
/// stands for it.
double wear_counted_in_lives(const Study& study, std::span<const double> lives,
                             const ProjectYear& year) {
  double eur = 0;
  for (const AssetSlot& slot : study.holdings) {
    const auto use = year.discharged_mwh.find(slot.asset->name());
    if (use != year.discharged_mwh.end() &&
        lives[slot.first_size] < study.sizes[slot.first_size].lifetime_years)
      eur += slot.asset->wear_eur_per_mwh() * use->second;
  }
  return eur;
}

/// An investment over the project's years.
class Lifetime {
 public:
  Lifetime(const Study& terms, Replanner& replanner, const Investment& investment)
      : terms_(&terms),
        investment_(&investment),
        own_(project(terms, replanner, investment.own.portfolio, investment.own.planned,
                     investment.own.earned)),
        base_(project(terms, replanner, investment.base.portfolio, investment.base.planned,
                      investment.base.earned)),
        purchases_(purchases_of(terms, investment.own.portfolio, investment.base.portfolio,
                                own_.life_years)) {
    const auto opex_under = [&](const Study& study) {
      return Costs(study, investment.own.portfolio).opex_annual_eur -
             Costs(study, investment.base.portfolio).opex_annual_eur;
    };
    const double saved_opex = opex_under(replanner.study()) - opex_under(terms);
    // Other terms do not change whether wear counts, or a shorter life could look like a gain.
    const Study& study = replanner.study();
    const auto lives_of = [&](const Evidence& one, const Projection& under_terms) {
      return &terms == &study
                 ? under_terms.life_years
                 : project(study, replanner, one.portfolio, one.planned, one.earned).life_years;
    };
    const auto own_lives = lives_of(investment.own, own_);
    const auto base_lives = lives_of(investment.base, base_);
    for (std::size_t y = 0; y < own_.years.size(); ++y)
      corrections_eur_.push_back(saved_opex +
                                 wear_counted_in_lives(study, own_lives, own_.years[y]) -
                                 wear_counted_in_lives(study, base_lives, base_.years[y]));
  }

  [[nodiscard]] const std::vector<Purchase>& purchases() const { return purchases_; }

  /// By year of the project, if the studied year earns this gain.
  [[nodiscard]] std::vector<double> profits_eur(double earned_gain_eur) const {
    return profits_of([](const auto& year) { return year.profit_eur; }, earned_gain_eur);
  }

  [[nodiscard]] NpvDistribution distribution() const {
    std::vector<std::vector<double>> if_like;
    std::vector<double> cumulative;
    for (std::size_t j = 0; j < terms_->years.size(); ++j) {
      const auto profit_of = [j](const auto& year) { return year.by_year_eur[j]; };
      if_like.push_back(profits_of(
          profit_of, profit_of(investment_->own.earned) - profit_of(investment_->base.earned)));
      cumulative.push_back((j > 0 ? cumulative.back() : 0) + terms_->years[j].weight);
    }
    Random random(terms_->seed, "lifetimes");
    std::vector<double> npvs(4000);
    std::vector<double> profits(own_.years.size());
    for (double& npv : npvs) {
      for (std::size_t y = 0; y < profits.size(); ++y) {
        const auto drawn =
            std::upper_bound(cumulative.begin(), cumulative.end() - 1, random.uniform());
        profits[y] = if_like[static_cast<std::size_t>(drawn - cumulative.begin())][y];
      }
      npv = npv_of(*terms_, purchases_, profits);
    }
    std::ranges::sort(npvs);
    const auto losses = std::ranges::lower_bound(npvs, 0) - npvs.begin();
    const auto counted =
        std::ranges::count_if(terms_->years, [](const StudyYear& year) { return year.weight > 0; });
    NpvDistribution result{quantile(npvs, 0.1), quantile(npvs, 0.5), quantile(npvs, 0.9),
                           static_cast<double>(losses) / static_cast<double>(npvs.size()),
                           static_cast<std::size_t>(counted)};
    constexpr int shown = 400;
    for (int i = 0; i < shown; ++i)
      result.quantiles_eur.push_back(quantile(npvs, (i + 0.5) / shown));
    return result;
  }

  /// Of the whole battery: its purchases, opex, charging at the day-ahead price, and wear.
  [[nodiscard]] std::optional<double> lcos_eur_per_mwh(const AssetSlot& slot) const {
    const Evidence& own = investment_->own;
    const std::string& name = slot.asset->name();
    const StatementLine* charging = own.earned.statement.find(name + ".charging_cost");
    if (charging == nullptr || !own.planned.discharged_mwh.contains(name)) return {};
    Portfolio alone(own.portfolio.size());
    std::ranges::copy(slot.sizes_in(own.portfolio), &alone[slot.first_size]);
    const bool wears_out =
        own_.life_years[slot.first_size] < terms_->sizes[slot.first_size].lifetime_years;
    const double wear = wears_out ? 0 : slot.asset->wear_eur_per_mwh();
    std::vector<double> costs;
    std::vector<double> mwh;
    for (const ProjectYear& year : own_.years) {
      mwh.push_back(year.discharged_mwh.at(name));
      costs.push_back(-Costs(*terms_, alone).opex_annual_eur - wear * mwh.back() -
                      scaled_gain(year.lines.at(charging->name),
                                  own.planned.statement[charging->name].mean, charging->mean));
    }
    FinanceSettings before_tax = terms_->finance;
    before_tax.tax_rate = 0;
    const auto present = [&](std::span<const Purchase> purchases, std::span<const double> amounts) {
      return net_present_value(cash_flows(purchases, amounts, before_tax).total(),
                               terms_->interest_rate);
    };
    if (present({}, mwh) < 1e-3 * slot.asset->mwh_per_cycle(slot.sizes_in(own.portfolio)) ||
        mwh.front() <= 0)
      return {};
    return -present(purchases_of(*terms_, alone, Portfolio(alone.size()), own_.life_years), costs) /
           present({}, mwh);
  }

  [[nodiscard]] const Projection& own() const { return own_; }
  [[nodiscard]] const Projection& base() const { return base_; }

 private:
  [[nodiscard]] std::vector<double> profits_of(auto profit_of, double earned_gain_eur) const {
    const double planned =
        profit_of(investment_->own.planned) - profit_of(investment_->base.planned);
    std::vector<double> profits = corrections_eur_;
    for (std::size_t y = 0; y < profits.size(); ++y)
      profits[y] += scaled_gain(profit_of(own_.years[y]) - profit_of(base_.years[y]), planned,
                                earned_gain_eur);
    return profits;
  }

  const Study* terms_;
  const Investment* investment_;
  Projection own_;
  Projection base_;
  std::vector<Purchase> purchases_;
  std::vector<double> corrections_eur_;  ///< By year: what its cash flow has beyond its gain.
};

/// The lines of a statement that are money, with their labels.
std::vector<std::pair<std::string, std::string>> money_lines(const Study& study) {
  std::vector<std::pair<std::string, std::string>> lines;
  for (const auto& item : ledger_items) {
    const std::string name = item.first;
    if (!name.starts_with("capacity") || study.market.capacity.empty())
      lines.emplace_back(name + "_eur", name);
  }
  for (const CapacityMarket& market : study.market.capacity)
    lines.emplace_back(market.name + ".income_eur", market.name);
  lines.emplace_back("profit_eur", "gain");
  return lines;
}

}  // namespace

Investment Investment::in(Evidence own) {
  const OperatingYear nothing{.by_year_eur = std::vector<double>(own.planned.by_year_eur.size())};
  Evidence base{Portfolio(own.portfolio.size()), nothing, nothing};
  return {std::move(own), std::move(base)};
}

std::vector<YearResult> year_results(const Study& study, const Investment& investment,
                                     bool backtested) {
  const auto& [own, base] = investment;
  std::vector<YearResult> results;
  for (std::size_t j = 0; j < study.years.size(); ++j) {
    results.push_back({study.years[j].start, own.planned.by_year_eur[j],
                       own.planned.by_year_eur[j] - base.planned.by_year_eur[j]});
    if (!backtested) continue;
    results.back().backtest_profit_eur = own.earned.by_year_eur[j];
    results.back().backtest_gain_eur = own.earned.by_year_eur[j] - base.earned.by_year_eur[j];
  }
  return results;
}

BusinessCase Appraiser::business_case(const Investment& investment) {
  const Lifetime lifetime(study(), replanner_, investment);
  BusinessCase result = derfolio::business_case(study(), lifetime.purchases(),
                                                lifetime.profits_eur(investment.gain_eur()));
  if (!study().years.empty()) result.distribution = lifetime.distribution();
  for (const AssetSlot& slot : study().holdings) {
    if (slot.asset->type() != "battery") continue;
    if (const auto lcos = lifetime.lcos_eur_per_mwh(slot))
      result.lcos_eur_per_mwh[slot.asset->name()] = *lcos;
  }
  return result;
}

double Appraiser::npv_eur(const Study& terms, const Investment& investment, double gain_eur) {
  const Lifetime lifetime(terms, replanner_, investment);
  return npv_of(terms, lifetime.purchases(), lifetime.profits_eur(gain_eur));
}

NpvLine Appraiser::npv_line(const Portfolio& portfolio, const OperatingYear& planned,
                            double operating_result_eur) {
  const Investment investment = Investment::in({portfolio, planned, planned});
  const Lifetime lifetime(study(), replanner_, investment);
  const auto npv_at = [&](double eur) {
    return npv_of(study(), lifetime.purchases(), lifetime.profits_eur(eur));
  };
  const double step = 1 + 0.01 * std::abs(operating_result_eur);
  const double per_eur =
      (npv_at(operating_result_eur + step) - npv_at(operating_result_eur)) / step;
  return {npv_at(operating_result_eur) - per_eur * operating_result_eur, per_eur};
}

std::vector<double> Appraiser::life_years(const Evidence& evidence) {
  return project(study(), replanner_, evidence.portfolio, evidence.planned, evidence.earned)
      .life_years;
}

Breakdown Appraiser::later_years(const Investment& investment) {
  const Lifetime lifetime(study(), replanner_, investment);
  Breakdown table{
      "later_years", "The planned gain in each year of the project, before inflation", {}};
  for (std::size_t y = 0; y < study().finance.years; ++y)
    table.rows.push_back({std::to_string(y + 1), {}});
  const auto add_column = [&](const Breakdown::Column& column, double usual, auto value_in) {
    std::vector<double> values;
    for (std::size_t y = 0; y < table.rows.size(); ++y) values.push_back(value_in(y));
    const double trace = column.unit == "1" ? 0 : 0.5;
    if (std::ranges::all_of(values, [&](double value) { return std::abs(value - usual) <= trace; }))
      return;
    table.columns.push_back(column);
    for (std::size_t y = 0; y < values.size(); ++y) table.rows[y].values.push_back(values[y]);
  };
  for (const auto& line : money_lines(study())) {
    const auto in = [&](const ProjectYear& year) {
      return year.lines.contains(line.first) ? year.lines.at(line.first) : 0;
    };
    add_column({line.first, line.second, "EUR"}, 0, [&](std::size_t y) {
      return in(lifetime.own().years[y]) - in(lifetime.base().years[y]);
    });
  }
  for (std::size_t h = 0; h < study().holdings.size(); ++h) {
    const std::string& name = study().holdings[h].asset->name();
    add_column({name + ".health", name + " has left", "1"}, 1,
               [&](std::size_t y) { return lifetime.own().outlooks[y].health[h]; });
  }
  return table;
}

}  // namespace derfolio
