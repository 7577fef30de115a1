#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "derfolio/operation/strategy.hpp"
#include "operation/homes/pool_state.hpp"
#include "operation/homes/tenders.hpp"

namespace derfolio::homes {

/// Runs the household pools of a portfolio through one course of the auctions.
class Aggregator {
 public:
  /// `pools` follow the meters of the plans. The study and the tenders must outlive it.
  Aggregator(const Study& study, const Tenders& tenders, std::vector<PoolState> pools,
             std::size_t course);

  /// Fills in the next window of a plan: in the scenario of its course, or in all if they are
  /// alike.
  void run(StepRange steps, Plan& plan);

 private:
  struct Offer {
    StepRange steps;
    std::size_t tender = 0;
    std::vector<std::vector<double>> bands_kw = {};  ///< By pool and sample.
    double mw = 0;
  };

  void make_offer(StepRange block, std::size_t now);
  [[nodiscard]] std::vector<double> expected_drain_kwh(std::size_t pool, StepRange steps) const;
  [[nodiscard]] double accepted_share(const Offer& offer, std::size_t step) const;
  [[nodiscard]] double sign(const Offer& offer) const;
  void dispatch(std::size_t step, std::size_t t, Plan& plan);
  /// Returns whether what was delivered is paid for.
  bool settle_offer(const Offer& offer, std::size_t step, std::size_t t, double delivered_mw,
                    Plan& plan) const;
  void write(Matrix& table, std::size_t t, double value) const;

  const Study* study_;
  const Tenders* tenders_;
  std::vector<PoolState> pools_;
  std::size_t course_;
  std::size_t next_block_ = 0;
  std::deque<Offer> offers_;  ///< Those that are made and not yet over.
  std::vector<PoolStep> steps_;
};

}  // namespace derfolio::homes
