// Real-time operation: each step is dispatched on what is known by then.
#include <memory>

#include "operation/greedy/control_room.hpp"
#include "operation/sequence.hpp"
#include "operation/strategies.hpp"

namespace derfolio {
namespace {

class GreedyStrategy final : public SequentialStrategy {
 public:
  explicit GreedyStrategy(const ScenarioSet& scenario_set)
      : SequentialStrategy(scenario_set), outlook_(scenario_set.study()) {}

 private:
  [[nodiscard]] Course start(const Portfolio& portfolio, const Request& request,
                             const Monitor& /*monitor*/) const override {
    return [&request, room = std::make_shared<greedy::ControlRoom>(
                          scenario_set(), outlook_, portfolio)](std::size_t /*window*/) {
      return result_of(room->run_next(request.bids_mw), request);
    };
  }

  greedy::Outlook outlook_;
};

}  // namespace

std::unique_ptr<Strategy> make_greedy_strategy(const ScenarioSet& scenario_set) {
  return std::make_unique<GreedyStrategy>(scenario_set);
}

}  // namespace derfolio
