#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "derfolio/assets/size.hpp"
#include "derfolio/assets/tariff.hpp"
#include "derfolio/core/time_grid.hpp"
#include "derfolio/market/market.hpp"
#include "derfolio/model/feature.hpp"
#include "derfolio/scenarios/generator.hpp"
#include "derfolio/series/reader.hpp"

namespace derfolio {

/// What an asset may know of the steps that it joins: a window, or one day of it.
struct WindowContext {
  std::size_t index;  ///< Of the window.
  StepRange steps;
  const Prices& prices;
  SiteRules rules;
  std::span<const double> output;  ///< The scenarios of its `weather`, by step and scenario.
  const Draw* draw = nullptr;      ///< For errors that are no source's. Null where there are none.
  std::size_t bus = 0;
  /// The mean day-ahead price of the study. Only its last window has it.
  std::optional<EurPerMwh> mean_price = {};
  double health = 1;  ///< The share of its nameplate energy that a battery has left.
};

/// Something that a portfolio may hold. It describes itself to the solvers in primitives.
class Asset {
 public:
  /// What all types have in common.
  struct Basics {
    std::string name;
    std::string type;
    std::vector<Size> sizes;  ///< The main size first.
  };

  explicit Asset(Basics basics) : basics_(std::move(basics)) {}
  Asset(const Asset&) = delete;
  Asset& operator=(const Asset&) = delete;
  virtual ~Asset() = default;

  [[nodiscard]] const std::string& name() const { return basics_.name; }
  /// Whether a host or a heat demand decides how it runs.
  [[nodiscard]] virtual bool has_heat_duty() const { return false; }
  [[nodiscard]] const std::string& type() const { return basics_.type; }
  [[nodiscard]] const std::vector<Size>& sizes() const { return basics_.sizes; }

  /// Adds the asset at the given values of its `sizes()`.
  virtual void add_to(Devices& fleet, const WindowContext& window,
                      std::span<const double> sizes) const = 0;

  /// Whether its sizes move only the bounds and right sides of a relaxation, and linearly. The
  /// search's bounds rest on that.
  [[nodiscard]] virtual bool is_linear() const { return true; }

  /// What drives it, if that is forecast and has scenarios.
  [[nodiscard]] virtual const Source* weather() const { return nullptr; }

  /// For each size, how much is bought at its costs.
  [[nodiscard]] virtual std::vector<double> quantities(std::span<const double> sizes) const {
    return {sizes.begin(), sizes.end()};
  }

  /// What a strategy must support to run it. Without the first of them, the asset stays idle.
  [[nodiscard]] virtual std::vector<Requirement> needs() const {
    return {{Feature::flexibility, "type"}};
  }

  /// All that the asset can discharge in its life, if cycling wears it out.
  [[nodiscard]] virtual std::optional<double> lifetime_discharge_mwh(
      std::span<const double> /*sizes*/) const {
    return {};
  }

  /// What a full cycle delivers, if the asset is a battery.
  [[nodiscard]] virtual double mwh_per_cycle(std::span<const double> /*sizes*/) const { return 0; }
  /// What its schedules book as wear for each MWh that such a battery delivers.
  [[nodiscard]] virtual double wear_eur_per_mwh() const { return 0; }

 private:
  Basics basics_;
};

/// What an asset is read from.
struct AssetInput {
  Field table;
  SeriesReader& series;
  const TimeGrid& grid;
  bool on_outturn = false;  ///< The study runs on what really happened, not on scenarios.
  std::uint64_t seed = 1;
  const Tariff* tariff = nullptr;
  bool errors_follow_years = false;
};

/// Reads one `[assets.NAME]` table of any type.
std::shared_ptr<const Asset> read_asset(const AssetInput& input);

}  // namespace derfolio
