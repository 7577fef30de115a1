#include "derfolio/assets/houses.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <functional>

#include "assets/basics.hpp"
#include "derfolio/core/limits.hpp"
#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

constexpr std::array house_series{&House::load_kw, &House::pv_kw, &House::load_forecast_kw,
                                  &House::pv_forecast_kw};

/// The mean of the last seven days at the same time, or of as many as there are. It starts at 0.
std::vector<double> last_week(const std::vector<double>& series, std::size_t steps_per_day) {
  constexpr std::size_t days = 7;
  std::vector<double> means(series.size());
  std::vector<double> totals(steps_per_day);
  for (std::size_t day = 1, t = steps_per_day; t < series.size(); ++day) {
    const double share = 1 / static_cast<double>(std::min(day, days));
    for (std::size_t k = 0; k < steps_per_day && t < series.size(); ++k, ++t) {
      totals[k] += series[t - steps_per_day];
      if (day > days) totals[k] -= series[t - (days + 1) * steps_per_day];
      means[t] = std::max(0.0, share * totals[k]);
    }
  }
  return means;
}

House read_house(const Field& table, const AssetInput& input) {
  constexpr SeriesRule rule{SeriesRule::Measure::kilowatts, {.low = 0, .high = 1e6}, 100};
  House house;
  for (std::size_t i = 0; i < house_keys.size(); ++i) {
    const Field series = table[house_keys[i]];
    if (series || i < 2) house.*house_series.at(i) = input.series.read(series, rule, input.grid);
  }
  return house;
}

Houses::Forecast forecast_of(std::span<const Field> samples, const char* key,
                             const char* forecast_key) {
  using enum Houses::Forecast;
  auto latest = certain;
  for (const Field& sample : samples) {
    const auto own = sample[key].is<Setting::Table>() ? past_week : certain;
    latest = std::max(latest, sample[forecast_key] ? stated : own);
  }
  return latest;
}

/// In batches, so that only the pool's tables are ever held in full.
Houses gather(std::vector<double> weights, const TimeGrid& grid,
              const std::function<House(std::size_t)>& make) {
  const std::size_t count = weights.size();
  const std::vector<double> zero(grid.steps());
  Houses all{.shares = std::vector<double>(count),
             .need_kw = Matrix(grid.steps(), count),
             .need_forecast_kw = Matrix(grid.steps(), count),
             .mean = {zero, zero, zero, zero}};
  add_scaled(all.shares, 1 / sum(weights), weights);
  const auto steps_per_day = grid.steps_per_day();
  constexpr std::size_t batch_size = 32;
  for (std::size_t first = 0; first < count; first += batch_size) {
    std::vector<House> batch(std::min(batch_size, count - first));
    const auto fill = [&](std::size_t i) {
      House& house = batch[i] = make(first + i);
      if (house.load_forecast_kw.empty())
        house.load_forecast_kw = last_week(house.load_kw, steps_per_day);
      if (house.pv_forecast_kw.empty())
        house.pv_forecast_kw = last_week(house.pv_kw, steps_per_day);
    };
    tbb::parallel_for(std::size_t{0}, batch.size(), fill, tbb::simple_partitioner());
    for (std::size_t i = 0; i < batch.size(); ++i) {
      for (const auto series : house_series)
        add_scaled(all.mean.*series, all.shares[first + i], batch[i].*series);
    }
    for (std::size_t t = 0; t < grid.steps(); ++t) {
      for (std::size_t i = 0; i < batch.size(); ++i) {
        all.need_kw(t, first + i) = batch[i].load_kw[t] - batch[i].pv_kw[t];
        all.need_forecast_kw(t, first + i) =
            batch[i].load_forecast_kw[t] - batch[i].pv_forecast_kw[t];
      }
    }
  }
  for (std::size_t t = 0; t < grid.steps(); ++t) {
    double bought = 0;
    double sold = 0;
    for (std::size_t i = 0; i < count; ++i) {
      bought += all.shares[i] * std::max(0.0, all.need_kw(t, i));
      sold += all.shares[i] * std::max(0.0, -all.need_kw(t, i));
    }
    all.crossing_kw.push_back(std::min(bought, sold));
  }
  return all;
}

}  // namespace

Houses read_houses(const AssetInput& input) {
  const Field& table = input.table;
  const Field list = table["houses"];
  const Field synthetic = table["synthetic_houses"];
  const bool single = first_given(table, house_keys).has_value();
  if (std::ranges::count(std::array{single, bool(list), bool(synthetic)}, true) != 1) {
    table.fail(
        "a household pool takes exactly one of load_kw with pv_kw, a list of houses, and "
        "synthetic_houses");
  }
  const std::size_t most = limits::house_values / input.grid.steps();
  if (synthetic) {
    const SyntheticHouses generator(input.grid, input.seed);
    Houses houses = gather(std::vector(synthetic.count(1, most), 1.0), input.grid,
                           [&](std::size_t number) { return generator.house(number); });
    houses.synthetic = true;
    return houses;
  }

  const auto tables = single ? std::vector{table} : list.items();
  if (tables.empty() || tables.size() > most) list.expected(fmt::format("1 to {} houses", most));
  const auto keys = with_keys(house_keys, {"weight"});
  std::vector<House> samples;
  std::vector<double> weights;
  for (const Field& sample : tables) {
    if (!single) sample.allow(keys);
    samples.push_back(read_house(sample, input));
    weights.push_back(sample["weight"].number(range::positive, 1));
  }
  Houses houses = gather(weights, input.grid, [&](std::size_t i) { return std::move(samples[i]); });
  houses.load_forecast = forecast_of(tables, "load_kw", "load_forecast_kw");
  houses.pv_forecast = forecast_of(tables, "pv_kw", "pv_forecast_kw");
  return houses;
}

}  // namespace derfolio
