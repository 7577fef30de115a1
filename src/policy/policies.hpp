#pragma once

#include <array>
#include <optional>
#include <vector>

#include "derfolio/policy/strategies.hpp"
#include "derfolio/simulate/home_pool.hpp"

/// What the policies are made from. Each has a file of its own.
namespace derfolio {

/// How a policy bids for reserve.
struct ReserveBidder : ReserveBidding {
  std::array<const ProductBidding*, products.size()> by_product = {};  ///< Null without an auction.

  /// The study's own bid, or else one that follows from the usual price, if there is one.
  [[nodiscard]] std::optional<EurPerMwh> price(std::size_t product, std::size_t step,
                                               std::optional<EurPerMwh> usual) const;
};

/// Solves a policy's problems, and notes where the solvers fall short.
class PolicySolver {
 public:
  using Solve = WindowSolution (*)(const Problem&, const SolverSettings&, const Monitor&);

  /// The log and the monitor must outlive it.
  PolicySolver(const SolverSettings& settings, PolicyLog& log, const Monitor& monitor)
      : settings_(settings), log_(&log), monitor_(&monitor) {}

  [[nodiscard]] const SolverSettings& settings() const { return settings_; }
  [[nodiscard]] PolicyLog& log() const { return *log_; }
  [[nodiscard]] PolicySolver with(const SolverSettings& settings) const {
    return {settings, *log_, *monitor_};
  }

  /// Throws as `solve` does.
  [[nodiscard]] Schedule exactly(const Problem& problem, Solve engine = solve) const;
  /// Never fails. A problem that has no schedule is made elastic, and at worst all devices rest.
  [[nodiscard]] Schedule somehow(Problem& problem, Solve engine = solve) const;

 private:
  SolverSettings settings_;
  PolicyLog* log_;
  const Monitor* monitor_;
};

/// Bids the forecast and spare power as reserve, and dispatches by merit order. With positions, it
/// bids those instead.
Strategy make_greedy(const ReserveBidder& bidder, std::span<const Position> sold);

/// Houses serve themselves, and their aggregator offers what it expects to be left.
Strategy make_self_consumption(const ReserveBidder& bidder, std::vector<HomePool> pools);

/// Solves each stretch as it begins. Its batteries may end it at any level, which counts `worth`.
Strategy make_rolling(const PolicySolver& solver, EurPerMwh worth, std::span<const Position> sold);

/// Solves the day anew for each auction, and for each delivery that is not as it expected.
Strategy make_intraday(const PolicySolver& solver);

/// Bids by the plan's two-stage program, and plans anew whenever something strays.
Strategy make_predictive(const PolicySolver& solver, const BacktestSettings& settings,
                         const ReserveBidder& bidder);

}  // namespace derfolio
