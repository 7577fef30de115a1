#include "derfolio/model/devices.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "derfolio/core/statistics.hpp"

namespace derfolio {

double Generator::power_mw(std::size_t level) const {
  return size_mw * static_cast<double>(level) / static_cast<double>(levels());
}

std::size_t Generator::nearest_level(double power_mw) const {
  const double share = size_mw > 0 ? std::clamp(power_mw / size_mw, 0.0, 1.0) : 0;
  return (static_cast<std::size_t>(2 * share * static_cast<double>(levels())) + 1) / 2;
}

double Generator::fuel_eur_per_hour(std::size_t step, std::size_t level) const {
  return level == 0 ? 0 : power_mw(level) * fuel_eur_per_mwh(step, level - 1);
}

std::vector<Generator::Piece> Generator::envelope(std::size_t step) const {
  std::vector<Piece> pieces;
  for (std::size_t corner = 0; size_mw > 0 && corner < levels();) {
    Piece cheapest{.width_mw = 0, .fuel_eur_per_mwh = std::numeric_limits<double>::infinity()};
    const std::size_t from = corner++;
    for (std::size_t to = from + 1; to <= levels(); ++to) {
      const double width = power_mw(to) - power_mw(from);
      const double slope = (fuel_eur_per_hour(step, to) - fuel_eur_per_hour(step, from)) / width;
      if (slope <= cheapest.fuel_eur_per_mwh) {
        cheapest = {.width_mw = width, .fuel_eur_per_mwh = slope};
        corner = to;
      }
    }
    pieces.push_back(cheapest);
  }
  return pieces;
}

Devices::Devices(std::size_t steps, std::size_t scenarios)
    : output_mw(steps, scenarios),
      margins_eur(scenarios),
      reimbursements_eur(scenarios),
      bid_low_mw(steps),
      bid_high_mw(steps) {}

Curtailment& Devices::curtailment(double margin_eur_per_mwh, std::size_t bus) {
  for (Curtailment& sites : curtailments) {
    if (sites.margin_eur_per_mwh == margin_eur_per_mwh && sites.bus == bus) return sites;
  }
  curtailments.push_back({margin_eur_per_mwh, Matrix(output_mw.rows(), output_mw.cols()), bus});
  return curtailments.back();
}

void Devices::add(Generator generator) {
  for (double& high : bid_high_mw) high += generator.size_mw;
  generators.push_back(std::move(generator));
}

void Devices::add(Store store) {
  for (std::size_t t = 0; t < store.steps.size(); ++t) {
    bid_low_mw[t] -= store.steps[t].charge_limit_mw;
    bid_high_mw[t] += store.steps[t].discharge_limit_mw;
  }
  stores.push_back(std::move(store));
}

void Devices::add(Demand demand) {
  for (std::size_t t = 0; t < bid_low_mw.size(); ++t) {
    double most = 0;
    for (const Demand::Profile& profile : demand.profiles)
      most = std::max(most, profile.load_mw[t]);
    bid_low_mw[t] -= (1 + demand.tolerance_up) * most;
  }
  demands.push_back(std::move(demand));
}

void Devices::add(Meter meter, Store store) {
  meter.store = stores.size();
  meters.push_back(std::move(meter));
  stores.push_back(std::move(store));
}

Eur Devices::planned_stored_energy() const {
  Eur total;
  for (const Store& store : stores) {
    if (const auto& energy = store.stored_energy) total += energy->worth(Mwh(store.end_mwh));
  }
  return total;
}

void Devices::tie_bids(std::span<const StepRange> blocks) {
  bid_is_tied.assign(bid_low_mw.size(), 1);
  for (const auto& [first, count] : blocks) {
    bid_is_tied[first] = 0;
    for (std::vector<double>* limits : {&bid_low_mw, &bid_high_mw}) {
      const auto block = std::span(*limits).subspan(first, count);
      std::ranges::fill(block, mean(block));
    }
  }
}

void Devices::limit_bids(GridLimit limit) {
  for (double& low : bid_low_mw) low = std::max(low, -limit.import_mw);
  for (double& high : bid_high_mw) high = std::min(high, limit.export_mw);
}

}  // namespace derfolio
