#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/model/problem.hpp"
#include "derfolio/study/study.hpp"

namespace derfolio {

/// A study under one set of scenarios, as a strategy meets it window by window.
/// The study must outlive it.
class ScenarioSet {
 public:
  /// `scenarios` follows `Study::sources()`. By default they are the study's own draw.
  ScenarioSet(const Study& study, std::vector<Matrix> scenarios,
              const std::optional<Draw>& draw = {});
  /// With what really happened as the one scenario, settled at the real prices.
  explicit ScenarioSet(const Study& study);

  [[nodiscard]] const Study& study() const { return *study_; }
  [[nodiscard]] const std::vector<Matrix>& scenarios() const { return scenarios_; }
  [[nodiscard]] const Draw& draw() const { return draw_; }
  [[nodiscard]] const Prices& prices(std::size_t window) const { return prices_[window]; }
  /// The rule behind the imbalance prices, which need not be the study's.
  [[nodiscard]] Market::Rule rule() const { return rule_; }
  /// What the holding at the given position sees of a window.
  [[nodiscard]] WindowContext context(std::size_t window, std::size_t slot) const;
  /// The program of a portfolio. Assets of size zero are left out.
  [[nodiscard]] Problem window(std::size_t window, const Portfolio& portfolio) const;

  /// A warning if the penalty is so low that a false bid would pay.
  [[nodiscard]] std::optional<std::string> false_bid_warning() const;

 private:
  ScenarioSet(const Study& study, std::vector<Matrix> scenarios, Draw draw, bool real);

  const Study* study_;
  Market::Rule rule_;
  Draw draw_;
  std::vector<Matrix> scenarios_;
  std::vector<std::optional<std::size_t>> source_of_holding_;
  std::vector<Prices> prices_;
};

}  // namespace derfolio
