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
#include "derfolio/model/problem.hpp"
#include "derfolio/scenarios/generator.hpp"
#include "derfolio/series/reader.hpp"

namespace derfolio {

/// The rules under which sites sell.
struct SiteRules {
  enum class PremiumOn { delivered, forecast };

  bool curtailment = true;
  PremiumOn premium_on = PremiumOn::delivered;
};

/// What an asset may know of the window that it joins.
struct WindowContext {
  std::size_t index;
  StepRange steps;
  const Prices& prices;
  SiteRules rules;
  const Matrix* output;        ///< The scenarios of its `weather`, over the whole study.
  const Draw* draw = nullptr;  ///< For errors that are no source's. Null where there are none.
  std::size_t bus = 0;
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

  struct RealTimeKey {
    std::string name;
    bool essential;  ///< Without it, the asset would be another.
  };

  explicit Asset(Basics basics) : basics_(std::move(basics)) {}
  Asset(const Asset&) = delete;
  Asset& operator=(const Asset&) = delete;
  virtual ~Asset() = default;

  [[nodiscard]] const std::string& name() const { return basics_.name; }
  [[nodiscard]] const std::string& type() const { return basics_.type; }
  [[nodiscard]] const std::vector<Size>& sizes() const { return basics_.sizes; }

  /// Adds the asset at the given values of its `sizes()`. Without a `cbc_key`, every amount that
  /// it adds must be linear in them, or the search's bounds do not hold.
  virtual void add_to(Devices& fleet, const WindowContext& window,
                      std::span<const double> sizes) const = 0;

  /// What drives it, if that is forecast and has scenarios.
  [[nodiscard]] virtual const Source* weather() const { return nullptr; }

  /// For each size, how much is bought at its costs.
  [[nodiscard]] virtual std::vector<double> quantities(std::span<const double> sizes) const {
    return {sizes.begin(), sizes.end()};
  }

  /// The key, if any, that neither the kernel nor greedy dispatch can honour.
  [[nodiscard]] virtual std::optional<std::string> cbc_key() const { return {}; }

  /// All that the asset can discharge in its life, if cycling wears it out.
  [[nodiscard]] virtual std::optional<double> lifetime_discharge_mwh(
      std::span<const double> /*sizes*/) const {
    return {};
  }

  /// The key, if any, that only real-time operation can honour.
  [[nodiscard]] virtual std::optional<RealTimeKey> real_time_key() const { return {}; }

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
};

/// Reads one `[assets.NAME]` table of any type.
std::shared_ptr<const Asset> read_asset(const AssetInput& input);

}  // namespace derfolio
