// Real-time operation: each step is dispatched on what is known by then.
#include <memory>

#include "operation/greedy/control_room.hpp"
#include "operation/sequence.hpp"
#include "operation/strategies.hpp"

namespace derfolio {
namespace {

class GreedyStrategy final : public SequentialStrategy {
 public:
  explicit GreedyStrategy(const Marketplace& marketplace)
      : SequentialStrategy(marketplace), outlook_(marketplace.study()) {}

 private:
  [[nodiscard]] Course start(const Portfolio& portfolio, const Request& request,
                             const Monitor& /*monitor*/) const override {
    return [&request, room = std::make_shared<greedy::ControlRoom>(
                          marketplace(), outlook_, portfolio)](std::size_t /*window*/) {
      return result_of(room->run_next(request.bids_mw), request);
    };
  }

  greedy::Outlook outlook_;
};

}  // namespace

std::unique_ptr<Strategy> make_greedy_strategy(const Marketplace& marketplace) {
  return std::make_unique<GreedyStrategy>(marketplace);
}

}  // namespace derfolio
