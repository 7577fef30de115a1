#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "derfolio/market/gates.hpp"
#include "derfolio/scenarios/generator.hpp"
#include "derfolio/simulate/forecast_updates.hpp"
#include "derfolio/simulate/price_history.hpp"
#include "derfolio/study/scenario_set.hpp"

namespace derfolio {

/// What the predictive controller knows of the forecasts' errors.
struct ErrorModels {
  /// The plan's scenarios and their generator must outlive it.
  ErrorModels(const ScenarioSet& scenarios, const ScenarioGenerator& generator);

  const ScenarioSet* drawn;
  std::vector<std::optional<Nowcast>> nowcasts;  ///< By source. The price has none.
};

/// All that a simulation runs against: what will happen, and when the auctions close. It is the
/// same for all portfolios. No policy sees it but through `Information`.
class Environment {
 public:
  /// The scenarios are what happens, each on a path of its own. They must outlive it.
  /// `Method::predictive` needs the error models.
  Environment(const ScenarioSet& scenarios, Method method, std::optional<ErrorModels> errors = {});

  [[nodiscard]] const Study& study() const { return scenarios_->study(); }
  [[nodiscard]] const ScenarioSet& truth() const {
    return updates_ ? updates_->outturn() : *scenarios_;
  }
  [[nodiscard]] Method method() const { return method_; }
  /// Whether a window starts where the last one ended. Else each starts as in the plan.
  [[nodiscard]] bool carries_state() const { return method_ != Method::intraday; }

  /// In the order in which they close.
  [[nodiscard]] const std::vector<Gate>& gates() const { return gates_; }
  [[nodiscard]] const std::vector<StepRange>& days() const { return days_; }
  /// When the day-ahead prices of each day are out.
  [[nodiscard]] const std::vector<Instant>& publications() const { return publications_; }
  /// The first step after this one from which an auction of energy trades, or else the last's end.
  [[nodiscard]] std::size_t next_auction_start(std::size_t step) const;

  /// The reserve products in which the method makes offers.
  [[nodiscard]] const std::vector<std::size_t>& traded() const { return traded_; }
  /// In how many scenarios the reserve auctions and their calls differ: in all, or in none but one.
  [[nodiscard]] std::size_t reserve_paths() const { return reserve_paths_; }
  /// The last price that an auction accepted.
  [[nodiscard]] EurPerMwh clearing_price(std::size_t product, std::size_t step,
                                         std::size_t scenario) const;
  /// The terms of those auctions, with their real prices and calls.
  [[nodiscard]] ReserveTerms reserve_terms(StepRange steps) const;

  [[nodiscard]] const PriceHistory& history() const { return history_; }
  [[nodiscard]] const PastDays& past_days() const { return past_days_.value(); }
  [[nodiscard]] const ForecastUpdates& updates() const { return updates_.value(); }
  [[nodiscard]] const ErrorModels& errors() const { return errors_.value(); }

 private:
  void list_gates();
  void draw_clearing_prices();

  const ScenarioSet* scenarios_;
  Method method_;
  std::vector<StepRange> days_;
  std::vector<Instant> publications_;
  std::vector<std::size_t> traded_;
  std::vector<Gate> gates_;
  std::vector<std::size_t> auction_starts_;
  std::size_t reserve_paths_ = 1;
  std::array<Matrix, products.size()> drawn_prices_;  ///< Empty where all scenarios share them.
  PriceHistory history_;
  std::optional<PastDays> past_days_;
  std::optional<ForecastUpdates> updates_;
  std::optional<ErrorModels> errors_;
};

}  // namespace derfolio
