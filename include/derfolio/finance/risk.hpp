#pragma once

#include <span>
#include <vector>

namespace derfolio {

/// The attitude to risk: how the objective blends the expected profit with its CVaR.
struct Risk {
  /// What one EUR in a scenario adds to the blend: `most` in the tail, and `least` outside it.
  struct Weights {
    double least;
    double most;
  };

  double beta = 0.5;   ///< The weight of the CVaR against the mean.
  double alpha = 0.9;  ///< The CVaR averages the worst `1 - alpha` of the outcomes.

  [[nodiscard]] double blend(double expected, double tail) const {
    return (1 - beta) * expected + beta * tail;
  }
  [[nodiscard]] Weights weights(double probability) const {
    return {.least = probability * blend(1, 0), .most = probability * blend(1, 1 / (1 - alpha))};
  }
  /// The blend of the mean and the CVaR of equally likely profits.
  [[nodiscard]] double value(std::span<const double> profits) const;
};

/// The mean of the worst `1 - alpha` of equally likely profits, the last counted by its fraction.
double cvar(std::span<const double> profits, double alpha);

/// What each profit weighs in its CVaR, where they are not equally likely. The weights add up to 1.
std::vector<double> tail_weights(std::span<const double> profits,
                                 std::span<const double> probabilities, double alpha);

}  // namespace derfolio
