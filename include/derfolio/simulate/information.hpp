#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "derfolio/core/units.hpp"
#include "derfolio/simulate/environment.hpp"

namespace derfolio {

/// What a strategy declares that it knows before an operator would. The study warns of any.
enum class Foresight {
  none,
  /// An intraday auction's own prices, and in dispatch the outturn up to the next auction.
  intraday,
  /// All that happens up to the next auction, when bidding too.
  rolling,
};

/// A policy has asked for something that it cannot know yet.
class NotYetKnown : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// A policy's only way to data. It knows the time, and throws `NotYetKnown` for all that is not
/// published or measured by then. Steps count from the study's start.
class Information {
 public:
  /// Which of a portfolio's sites are added up.
  enum class Sites { all, with_persistence_forecast };

  /// Its arguments must outlive it.
  Information(const Environment& environment, const Portfolio& portfolio, const WhatIf& what_if,
              Foresight foresight);

  // Only the simulator moves the time, since a policy gets this as a constant.

  /// The window in which the next steps lie, as it will turn out. It must stay in place.
  void enter(const Problem& truth, std::size_t first_step);
  void move_to(const Gate& gate);
  /// The step's output and its calls are known now, but never its imbalance price.
  void move_to(std::size_t step);

  // The calendar and the rules.

  [[nodiscard]] const TimeGrid& time() const { return study_->grid; }
  [[nodiscard]] const std::vector<StepRange>& days() const { return environment_->days(); }
  [[nodiscard]] const ReserveRules& reserve_rules() const { return study_->market.reserve; }
  /// The reserve products in which offers can be made.
  [[nodiscard]] std::span<const std::size_t> traded() const;
  /// The step that is being dispatched, or at a gate the next one.
  [[nodiscard]] std::size_t now() const { return ended_; }
  [[nodiscard]] std::size_t scenarios() const { return truth_->count(); }
  /// In how many scenarios reserve is traded apart.
  [[nodiscard]] std::size_t reserve_paths() const { return environment_->reserve_paths(); }

  // What is published or measured. Lists are by scenario.

  [[nodiscard]] bool is_price_published(std::size_t step) const { return step < prices_end_; }
  [[nodiscard]] std::span<const double> day_ahead_prices(std::size_t step) const {
    require(is_price_published(step), "the day-ahead price", step);
    return truth_->scenarios().front().row(step);
  }
  /// What the sites could deliver in this step.
  [[nodiscard]] std::span<const double> output_mw() const {
    return present().fleet.output_mw.row(ended_ - first_step_);
  }
  /// What one of the curtailments could throw away in this step.
  [[nodiscard]] Mw curtailable(std::size_t curtailment, std::size_t scenario) const {
    return Mw(present().fleet.curtailments[curtailment].limit_mw(ended_ - first_step_, scenario));
  }
  [[nodiscard]] std::vector<double> site_output_mw(std::size_t step, Sites sites) const;
  [[nodiscard]] std::optional<EurPerMwh> usual_reserve_price(std::size_t product,
                                                             std::size_t step) const;
  [[nodiscard]] std::optional<Mw> usual_reserve_volume(std::size_t product, std::size_t step) const;
  /// The mean over all times of day, up to now.
  [[nodiscard]] std::optional<EurPerMwh> recent_reserve_price(std::size_t product) const;

  /// Whether a capacity market pays each offer its own price.
  [[nodiscard]] bool pays_as_bid(std::size_t market) const {
    return !study_->market.capacity[market].marginal.empty();
  }
  /// The highest price that such a market accepted for a step, per MW and hour.
  [[nodiscard]] double marginal_capacity_price(std::size_t market, std::size_t step) const;

  // What is forecast. A problem is for steps within one window.

  [[nodiscard]] EurPerMwh price_forecast(std::size_t step) const;
  [[nodiscard]] Mw site_forecast(std::size_t step, Sites sites) const;
  /// The study's own forecast, or the day-ahead price plus the usual difference at that time of
  /// day.
  [[nodiscard]] EurPerMwh intraday_price_forecast(std::size_t auction, std::size_t step) const;
  /// By step and sample: the load less the PV that is forecast for the houses of one meter.
  [[nodiscard]] std::span<const double> house_forecast_kw(std::size_t meter, StepRange steps) const;
  /// What an imbalance in this step will be settled at, as far as that can be told.
  [[nodiscard]] ImbalancePrices expected_imbalance(std::size_t scenario) const;
  /// The devices on the day-ahead forecasts, as one scenario.
  [[nodiscard]] Problem forecast(StepRange steps) const;
  /// The same with all that is known by now, and the sites corrected by their latest errors.
  [[nodiscard]] Problem expected(StepRange steps) const;
  /// The plan's scenarios, centred on the forecast. If they are all alike, there is one.
  [[nodiscard]] Problem forecast_scenarios(StepRange steps) const;
  /// A day on the forecasts and the prices of the latest auction, with the outturn up to `until`.
  [[nodiscard]] Problem latest(StepRange day, std::size_t until) const;

  // What takes foresight.

  /// The first step whose outturn is not known.
  [[nodiscard]] std::size_t outturn_known_until() const { return measured_; }
  /// Steps of this window as they will turn out, in all scenarios.
  [[nodiscard]] Problem foreseen(StepRange steps) const;

 private:
  void require(bool known, const char* what, std::size_t step) const {
    if (!known) refuse(what, step);
  }
  [[noreturn]] void refuse(const char* what, std::size_t step) const;
  [[nodiscard]] const Problem& present() const {
    require(ended_ < measured_, "the outturn", ended_);
    return *window_;
  }
  void set_time(Instant now);

  /// The problem of some steps, with tables by step and scenario for each source.
  [[nodiscard]] Problem problem_on(StepRange steps, std::vector<Matrix> sources) const;
  /// A source's forecast as it stands now.
  [[nodiscard]] double forecast_of(std::size_t source, std::size_t step) const;
  /// The newest one that an intraday auction has brought.
  [[nodiscard]] std::optional<double> update_of(std::size_t source, std::size_t step) const;
  void expect_houses(Problem& problem, StepRange steps) const;
  [[nodiscard]] ReserveTerms expected_reserve(StepRange steps, std::size_t scenarios) const;

  const Environment* environment_;
  const Study* study_;
  const ScenarioSet* truth_;
  const Portfolio* portfolio_;
  const WhatIf* what_if_;
  Foresight foresight_;
  std::vector<const Source*> sources_;
  std::vector<const AssetSlot*> households_;  ///< By meter.
  bool makes_offers_ = false;

  /// A site of the portfolio.
  struct SizedSite {
    std::size_t source;
    double size_mw;
  };
  std::vector<SizedSite> sites_;

  const Problem* window_ = nullptr;
  std::size_t first_step_ = 0;
  Instant now_;
  std::size_t ended_ = 0;     ///< The steps that are over.
  std::size_t measured_ = 0;  ///< Those whose output and calls are known.
  std::size_t published_days_ = 0;
  std::size_t prices_end_ = 0;     ///< Those whose day-ahead price is out.
  std::size_t forecasts_end_ = 0;  ///< Those that are forecast.
  std::size_t round_ = 0;          ///< 0 for the day-ahead auction, and then each intraday auction.
  std::vector<std::size_t> auctioned_end_;   ///< By capacity market: the steps whose result is out.
  std::vector<const Gate*> intraday_gates_;  ///< Those that have closed, and have steps to come.
};

}  // namespace derfolio
