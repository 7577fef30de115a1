#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/model/problem.hpp"
#include "derfolio/study/study.hpp"

namespace derfolio {

/// Changes to a study, for the comparisons that its result holds.
struct WhatIf {
  bool reserve = true;                  ///< Without it, nothing is offered.
  bool default_profiles = false;        ///< Every demand takes its first profile.
  std::optional<GridLimit> share = {};  ///< It stands in for the study's limit or network.
  bool capacity = true;                 ///< Without it, there are no capacity markets.
};

/// What the sources do in some steps of one window: real, drawn or forecast.
struct Conditions {
  StepRange steps;
  const Prices& prices;
  /// For each source after the price, by step and scenario.
  std::vector<std::span<const double>> outputs;
  const Draw* draw = nullptr;                ///< As in `WindowContext`.
  std::optional<EurPerMwh> mean_price = {};  ///< As in `WindowContext`.

  /// Takes these tables as the outputs. They must outlive it.
  void set_outputs(std::span<const Matrix> tables) {
    outputs.clear();
    for (const Matrix& table : tables) outputs.push_back(table.values());
  }
};

/// A portfolio's devices under some conditions, without reserve. Assets of size 0 are left out.
Problem problem_of(const Study& study, const Portfolio& portfolio, const Conditions& conditions,
                   const WhatIf& what_if = {});

/// A study under one set of scenarios, window by window. The study must outlive it.
class ScenarioSet {
 public:
  /// `scenarios` follows `Study::sources()`. By default they are the study's own draw.
  ScenarioSet(const Study& study, std::vector<Matrix> scenarios,
              const std::optional<Draw>& draw = {});
  /// With what really happened as the one scenario, settled at the real prices.
  explicit ScenarioSet(const Study& study);

  [[nodiscard]] const Study& study() const { return *study_; }
  [[nodiscard]] const std::vector<Matrix>& scenarios() const { return scenarios_; }
  [[nodiscard]] std::size_t count() const { return scenarios_.front().cols(); }
  [[nodiscard]] bool is_outturn() const { return is_outturn_; }
  [[nodiscard]] const Draw& draw() const { return draw_; }
  [[nodiscard]] const Prices& prices(std::size_t window) const { return prices_[window]; }
  /// The rule behind the imbalance prices, which need not be the study's.
  [[nodiscard]] Market::Rule rule() const { return rule_; }

  [[nodiscard]] Conditions conditions(std::size_t window) const;
  /// What the asset at the given position sees of a window.
  [[nodiscard]] WindowContext context(std::size_t window, std::size_t slot) const;
  /// The plan's problem for a portfolio, with the reserve that it may offer.
  [[nodiscard]] Problem window(std::size_t window, const Portfolio& portfolio,
                               const WhatIf& what_if = {}) const;

  /// A warning if the penalty is so low that a false bid would pay.
  [[nodiscard]] std::optional<std::string> false_bid_warning() const;

 private:
  ScenarioSet(const Study& study, std::vector<Matrix> scenarios, Draw draw, bool is_outturn);
  /// Without the outputs.
  [[nodiscard]] Conditions common_conditions(std::size_t window) const;

  const Study* study_;
  bool is_outturn_;
  Market::Rule rule_;
  Draw draw_;
  std::vector<Matrix> scenarios_;
  std::vector<std::optional<std::size_t>> source_of_slot_;
  std::vector<Prices> prices_;
  EurPerMwh mean_price_;
};

}  // namespace derfolio
