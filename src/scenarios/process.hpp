#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/scenarios/arma.hpp"

namespace derfolio {

/// A stationary ARMA process with a variance of 1, in state-space form:
///
///     state[t] = A state[t-1] + gain shock[t],    x[t] = state[t][0]
class Process {
 public:
  explicit Process(Arma arma);

  [[nodiscard]] const Arma& arma() const { return arma_; }
  [[nodiscard]] std::size_t order() const { return gain_.size(); }

  /// At a lag of one step.
  [[nodiscard]] double autocorrelation() const { return autocorrelation_; }
  /// At lags of 0 to `count - 1` steps.
  [[nodiscard]] std::vector<double> autocorrelations(std::size_t count) const;
  /// The correlation of two processes that are driven by the same shocks.
  [[nodiscard]] double coherence(const Process& other) const;

  /// Turns standard normal shocks into the path. `order()` more draw the stationary start.
  void run(std::span<const double> start_draws, std::span<double> shocks) const;

 private:
  Arma arma_;
  std::vector<double> feedback_;  ///< The first column of A. Its other entries shift the state up.
  std::vector<double> gain_;
  Matrix start_factor_;
  double autocorrelation_ = 0;
};

/// An F for which F F' is the symmetric matrix, with any negative eigenvalues set to zero.
Matrix square_root(const Matrix& symmetric);

}  // namespace derfolio
