#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "derfolio/market/window_result.hpp"
#include "derfolio/simulate/information.hpp"

/// What the simulator asks of a strategy.
namespace derfolio {

/// All that a policy may decide on.
struct Situation {
  const Information& known;
  const State& state;
  /// By window, from the present one on. Reserve is awarded when its gate closes.
  std::span<const Position> sold;
};

/// An offer of one reserve product for the steps of a gate.
struct ReserveOffer {
  /// By step. Without a price, nothing is accepted.
  std::vector<std::optional<EurPerMwh>> prices;
  Matrix power_mw;  ///< By step and scenario. A single column holds for all scenarios.
};

/// An offer in one capacity market, for the steps of a gate.
struct CapacityOffer {
  std::size_t market = 0;
  CapacityAward wanted;  ///< Its prices count only where the auction is pay-as-bid.
};

/// What is sent to a gate, for its steps. A list that is empty changes nothing.
struct Orders {
  std::vector<double> energy_mw = {};      ///< To sell. A purchase is below zero.
  std::vector<ReserveOffer> reserve = {};  ///< For each product that is traded.
  std::vector<double> houses_mw = {};      ///< As in `Position`.
  std::vector<std::size_t> profiles = {};  ///< As in `Position`.
  std::vector<CapacityOffer> capacity = {};
};

/// The power with which each house answers a full call of one product.
struct HouseBands {
  std::size_t trade = 0;  ///< Its position among the traded products.
  std::vector<std::vector<double>> kw =
      {};  ///< By meter and sample. Empty if a pool takes no part.
};

/// Where a dispatch policy says what the devices should do.
struct Setpoints {
  /// The present window's. It holds the step's calls. The policy writes the devices' powers, and
  /// may lower the accepted reserve to what it keeps ready.
  Schedule& schedule;
  std::size_t t;  ///< The step within that window.
  /// By reserve path, where houses run their own batteries. Null while there is no offer.
  std::vector<const HouseBands*> bands = {};
};

/// Decides what is sold and offered at each gate.
class BidPolicy {
 public:
  BidPolicy() = default;
  BidPolicy(const BidPolicy&) = delete;
  BidPolicy& operator=(const BidPolicy&) = delete;
  virtual ~BidPolicy() = default;

  virtual Orders bid(const Gate& gate, const Situation& now) = 0;
};

/// Decides what the devices do in each step. It is called once for all devices and scenarios.
class DispatchPolicy {
 public:
  DispatchPolicy() = default;
  DispatchPolicy(const DispatchPolicy&) = delete;
  DispatchPolicy& operator=(const DispatchPolicy&) = delete;
  virtual ~DispatchPolicy() = default;

  virtual void set(const Situation& now, Setpoints& out) = 0;
};

/// A way to run one portfolio through time. One object may be both of its policies.
struct Strategy {
  std::shared_ptr<BidPolicy> bids;
  std::shared_ptr<DispatchPolicy> dispatch;
  Foresight foresight = Foresight::none;
};

}  // namespace derfolio
