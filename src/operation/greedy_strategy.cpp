// Real-time operation: each step is dispatched on what is known by then.
#include <utility>

#include "operation/greedy/control_room.hpp"
#include "operation/strategies.hpp"

namespace derfolio {
namespace {

class GreedyStrategy final : public Strategy {
 public:
  explicit GreedyStrategy(const Marketplace& marketplace)
      : marketplace_(&marketplace), outlook_(marketplace.study()) {}

  [[nodiscard]] bool carries_state() const override { return true; }

  [[nodiscard]] WindowResult run(const Portfolio& portfolio, std::size_t window,
                                 const Request& request, const Monitor& monitor) const override {
    greedy::ControlRoom room(*marketplace_, outlook_, portfolio);
    for (std::size_t earlier = 0; earlier < window; ++earlier) {
      monitor.throw_if_stopped();
      room.run_next(request.bids_mw);
    }
    return result_of(room.run_next(request.bids_mw), request);
  }

  [[nodiscard]] std::vector<WindowResult> run_in_order(const Portfolio& portfolio,
                                                       const Request& request,
                                                       const Monitor& monitor) const override {
    greedy::ControlRoom room(*marketplace_, outlook_, portfolio);
    std::vector<WindowResult> results(marketplace_->study().grid.windows().size());
    for (WindowResult& result : results) {
      monitor.throw_if_stopped();
      result = result_of(room.run_next(request.bids_mw), request);
    }
    return results;
  }

 private:
  const Marketplace* marketplace_;
  greedy::Outlook outlook_;
};

}  // namespace

std::unique_ptr<Strategy> make_greedy_strategy(const Marketplace& marketplace) {
  return std::make_unique<GreedyStrategy>(marketplace);
}

}  // namespace derfolio
