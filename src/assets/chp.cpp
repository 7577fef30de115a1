#include <fmt/core.h>

#include <utility>

#include "assets/basics.hpp"
#include "assets/types.hpp"
#include "derfolio/core/limits.hpp"

namespace derfolio {
namespace {

std::vector<double> read_efficiencies(const Field& list) {
  std::vector<double> efficiencies;
  for (const Field& item : list.items()) efficiencies.push_back(item.number(range::efficiency));
  if (efficiencies.empty() || efficiencies.size() > limits::chp_levels) {
    list.expected(fmt::format("1 to {} efficiencies, from the lowest level up, as in [0.35, 0.4]",
                              limits::chp_levels));
  }
  return efficiencies;
}

class Chp final : public Asset {
 public:
  explicit Chp(const AssetInput& input)
      : Asset(read_basics(input.table, Sizing::megawatts,
                          {"efficiencies", "fuel_eur_per_mwh", "premium_eur_per_mwh"})),
        efficiencies_(read_efficiencies(input.table["efficiencies"])),
        fuel_eur_per_mwh_(
            input.series.read(input.table["fuel_eur_per_mwh"], series_rule::price, input.grid, 0)),
        premium_eur_per_mwh_(input.table["premium_eur_per_mwh"].number(range::price, 0)) {}

  void add_to(Fleet& fleet, const WindowContext& window,
              std::span<const double> sizes) const override {
    Matrix fuel(window.steps.count, efficiencies_.size());
    for (std::size_t t = 0; t < fuel.rows(); ++t) {
      for (std::size_t k = 0; k < fuel.cols(); ++k) {
        fuel(t, k) = fuel_eur_per_mwh_[window.steps.first + t] / efficiencies_[k];
      }
    }
    fleet.add(Generator{.name = name(),
                        .size_mw = sizes[0],
                        .premium_eur_per_mwh = premium_eur_per_mwh_,
                        .fuel_eur_per_mwh = std::move(fuel)});
  }

 private:
  std::vector<double> efficiencies_;
  std::vector<double> fuel_eur_per_mwh_;
  double premium_eur_per_mwh_;
};

}  // namespace

std::shared_ptr<const Asset> read_chp(const AssetInput& input) {
  return std::make_shared<Chp>(input);
}

}  // namespace derfolio
