// A plant that runs at any power between its limits, such as hydro with a reservoir, or biomass.
#include <utility>

#include "assets/basics.hpp"
#include "assets/commitment.hpp"
#include "assets/types.hpp"

namespace derfolio {
namespace {

/// A stepless plant with one variable cost.
class Dispatchable final : public Asset {
 public:
  explicit Dispatchable(const AssetInput& input)
      : Asset(read_basics(
            input.table, Sizing::megawatts,
            with_keys({"variable_cost_eur_per_mwh", "premium_eur_per_mwh"}, commitment_keys))),
        cost_eur_per_mwh_(input.series.read(input.table["variable_cost_eur_per_mwh"],
                                            series_rule::price, input.grid, 0)),
        premium_eur_per_mwh_(input.table["premium_eur_per_mwh"].number(range::price, 0)) {
    if (first_given(input.table, commitment_keys))
      commitment_.emplace(input, sizes()[0].values.max);
  }

  void add_to(Devices& fleet, const WindowContext& window,
              std::span<const double> sizes) const override {
    Generator plant{.name = name(),
                    .size_mw = sizes[0],
                    .premium_eur_per_mwh = premium_eur_per_mwh_,
                    .fuel_eur_per_mwh = one_level(cost_eur_per_mwh_, window.steps),
                    .serves = {},
                    .stepless = true};
    if (commitment_) plant.commitment = commitment_->of(plant);
    fleet.add(std::move(plant));
  }

  [[nodiscard]] bool is_linear() const override { return !commitment_; }

  [[nodiscard]] std::vector<Requirement> needs() const override {
    return {{Feature::scheduled_plant, "type"}};
  }

 private:
  std::vector<double> cost_eur_per_mwh_;
  double premium_eur_per_mwh_;
  std::optional<Commitment> commitment_;
};

}  // namespace

std::shared_ptr<const Asset> read_dispatchable(const AssetInput& input) {
  return std::make_shared<Dispatchable>(input);
}

}  // namespace derfolio
