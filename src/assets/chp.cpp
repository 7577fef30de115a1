#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "assets/basics.hpp"
#include "assets/commitment.hpp"
#include "assets/heat_customer.hpp"
#include "assets/types.hpp"
#include "derfolio/core/limits.hpp"

namespace derfolio {
namespace {

std::vector<double> read_efficiencies(const Field& list) {
  auto efficiencies = list.numbers(range::efficiency);
  if (efficiencies.empty() || efficiencies.size() > limits::chp_levels) {
    list.expected(fmt::format("1 to {} efficiencies, from the lowest level up, as in [0.35, 0.4]",
                              limits::chp_levels));
  }
  return efficiencies;
}

Asset::Basics read_chp_size(const Field& table) {
  const std::vector<std::string> own{"efficiencies",     "fuel_eur_per_mwh", "premium_eur_per_mwh",
                                     "investment_share", "host_load",        "host_load_mw",
                                     "engines",          "reserve"};
  auto basics =
      read_basics(table, Sizing::megawatts, with_keys(with_keys(own, commitment_keys), heat_keys));
  if (table["heat_store_mwh"])
    add_size(basics, table, {.key = "heat_store_mwh", .unit = "MWh"}, "capex_eur_per_mwh");
  basics.sizes[0].investment_eur *= table["investment_share"].number(range::share, 1);
  return basics;
}

/// A host whose load the plant follows, with as few of its like engines as that takes.
struct Host {
  std::vector<double> load;
  bool per_unit = false;  ///< Of the plant's size. Else the load is in MW.
  double engines = 1;
  double min_load = 0;  ///< As a share of an engine.

  [[nodiscard]] Generator::Band band(std::size_t step, double size_mw) const {
    if (size_mw == 0) return {0, 0};
    const double engine_mw = size_mw / engines;
    const double load_mw = std::min(size_mw, per_unit ? load[step] * size_mw : load[step]);
    const double running = std::ceil(load_mw / engine_mw - 1e-9);
    return {.up_mw = std::max(0.0, running * engine_mw - load_mw),
            .down_mw = std::max(0.0, load_mw - running * engine_mw * min_load)};
  }
};

std::optional<Host> read_host(const AssetInput& input) {
  const Field& table = input.table;
  const Field per_unit = table["host_load"];
  const Field in_mw = table["host_load_mw"];
  if (per_unit && in_mw) in_mw.fail("a plant has either host_load or host_load_mw. Remove one");
  if (!per_unit && !in_mw) {
    if (table["engines"])
      table["engines"].fail(
          "this belongs to a plant that follows a host. Add host_load_mw, or remove it");
    return {};
  }
  if (table["efficiencies"].items().size() != 1) {
    table["efficiencies"].expected(
        "one efficiency for a plant that follows a host, that of a small move from its load");
  }
  return Host{.load = per_unit ? input.series.read(per_unit, series_rule::per_unit, input.grid)
                               : input.series.read(in_mw, series_rule::megawatts, input.grid),
              .per_unit = static_cast<bool>(per_unit),
              .engines = static_cast<double>(table["engines"].count(1, 1000, 1)),
              .min_load = table["min_load"].number(range::share, 0.5)};
}

/// The first key that only the scheduler on CBC can honour.
std::optional<std::string> read_scheduling_key(const Field& table, bool has_host) {
  auto keys = with_keys(heat_keys, commitment_keys);
  if (has_host) std::erase(keys, "min_load");
  auto key = first_given(table, keys);
  if (key && has_host)
    table[*key].fail("a plant that follows a host cannot have this. Remove it, or the host's load");
  if (key && !table["reserve"].items().empty())
    table["reserve"].fail(
        fmt::format("a plant with {} offers no reserve. Remove one of them", *key));
  return key;
}

/// A combined heat and power plant: at whole levels, committed, or following a host.
class Chp final : public Asset {
 public:
  explicit Chp(const AssetInput& input)
      : Asset(read_chp_size(input.table)),
        efficiencies_(read_efficiencies(input.table["efficiencies"])),
        fuel_eur_per_mwh_(
            input.series.read(input.table["fuel_eur_per_mwh"], series_rule::price, input.grid, 0)),
        premium_eur_per_mwh_(input.table["premium_eur_per_mwh"].number(range::price, 0)),
        serves_(read_serves(input.table)),
        host_(read_host(input)),
        scheduling_key_(read_scheduling_key(input.table, host_.has_value())) {
    if (!scheduling_key_) return;
    const Field& table = input.table;
    serves_ = {};
    stepless_ = efficiencies_.size() == 1 && (table["min_mw"] || table["min_load"]);
    if (first_given(table, commitment_keys)) commitment_.emplace(input, sizes()[0].values.max);
    if (first_given(table, heat_keys)) heat_.emplace(input);
  }

  void add_to(Devices& fleet, const WindowContext& window,
              std::span<const double> sizes) const override {
    Matrix fuel(window.steps.count, efficiencies_.size());
    for (std::size_t t = 0; t < fuel.rows(); ++t) {
      for (std::size_t k = 0; k < fuel.cols(); ++k) {
        fuel(t, k) = fuel_eur_per_mwh_[window.steps.first + t] / efficiencies_[k];
      }
    }
    std::vector<Generator::Band> band(host_ ? fuel.rows() : 0);
    for (std::size_t t = 0; host_ && t < band.size(); ++t)
      band[t] = host_->band(window.steps.first + t, sizes[0]);
    Generator plant{.name = name(),
                    .size_mw = sizes[0],
                    .premium_eur_per_mwh = premium_eur_per_mwh_,
                    .fuel_eur_per_mwh = std::move(fuel),
                    .serves = serves_,
                    .band = std::move(band),
                    .stepless = stepless_};
    if (commitment_) plant.commitment = commitment_->of(plant);
    if (heat_) plant.heat = heat_->supply(window.steps, sizes.size() > 1 ? sizes[1] : 0);
    fleet.add(std::move(plant));
  }

  [[nodiscard]] bool has_heat_duty() const override { return host_ || heat_; }

  /// At a size of 0 the heat demand goes with the plant, which is a leap if it needs the plant.
  [[nodiscard]] bool is_linear() const override {
    return !commitment_ && !(heat_ && heat_->needs_the_plant() && sizes()[0].values.min == 0);
  }

  [[nodiscard]] std::vector<Requirement> needs() const override {
    if (scheduling_key_) return {{Feature::scheduled_plant, *scheduling_key_}};
    if (host_) return {{Feature::host, host_->per_unit ? "host_load" : "host_load_mw"}};
    return Asset::needs();
  }

 private:
  std::vector<double> efficiencies_;
  std::vector<double> fuel_eur_per_mwh_;
  double premium_eur_per_mwh_;
  Serves serves_;
  std::optional<Host> host_;
  std::optional<std::string> scheduling_key_;
  bool stepless_ = false;
  std::optional<Commitment> commitment_;
  std::optional<HeatCustomer> heat_;
};

}  // namespace

std::shared_ptr<const Asset> read_chp(const AssetInput& input) {
  return std::make_shared<Chp>(input);
}

}  // namespace derfolio
