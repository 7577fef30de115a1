#pragma once

#include <span>
#include <vector>

#include "derfolio/assets/asset.hpp"
#include "derfolio/assets/home_battery.hpp"
#include "derfolio/assets/houses.hpp"

namespace derfolio {

/// Houses with PV that each get a battery. It earns what they gain against PV alone.
/// Its sizes are the houses, and the kW and hours of each battery.
class HouseholdPool final : public Asset {
 public:
  /// How the houses and their aggregator deal with each other.
  struct Terms {
    double aggregator_share = 0.75;  ///< Of what reserve earns and costs.
    double safety_factor = 1;
    double standing_eur_per_year = 0;  ///< The fixed and power charges of one house.
    Serves serves = serves_all;
  };

  explicit HouseholdPool(const AssetInput& input);

  [[nodiscard]] const Houses& houses() const { return houses_; }
  [[nodiscard]] const HomeBattery& battery() const { return battery_; }
  [[nodiscard]] double wear_eur_per_mwh() const override { return wear_eur_per_mwh_; }
  [[nodiscard]] double mwh_per_cycle(std::span<const double> sizes) const override;
  [[nodiscard]] const Tariff& tariff() const { return tariff_; }
  [[nodiscard]] const Terms& terms() const { return terms_; }
  [[nodiscard]] const std::vector<double>& temperature_c() const { return temperature_c_; }
  [[nodiscard]] static HomeBattery::Rating rating(std::span<const double> sizes) {
    return {.kw = sizes[1], .kwh = sizes[1] * sizes[2]};
  }

  void add_to(Devices& fleet, const WindowContext& window,
              std::span<const double> sizes) const override;
  /// The houses, and the kW and kWh of all their batteries.
  [[nodiscard]] std::vector<double> quantities(std::span<const double> sizes) const override;
  [[nodiscard]] std::optional<double> lifetime_discharge_mwh(
      std::span<const double> sizes) const override;
  [[nodiscard]] bool is_linear() const override { return false; }
  [[nodiscard]] std::vector<Requirement> needs() const override {
    return {{Feature::households, "type"}};
  }

 private:
  [[nodiscard]] Meter meter(const WindowContext& window, double units) const;

  Houses houses_;
  HomeBattery battery_;
  Tariff tariff_;
  Terms terms_;
  std::vector<double> temperature_c_;
  double wear_eur_per_mwh_;
  std::optional<double> cycle_life_;
};

}  // namespace derfolio
