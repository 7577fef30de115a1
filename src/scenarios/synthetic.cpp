#include "derfolio/scenarios/synthetic.hpp"

#include <algorithm>
#include <cmath>

#include "derfolio/core/random.hpp"
#include "scenarios/process.hpp"
#include "scenarios/sky.hpp"

namespace derfolio {
namespace {

constexpr double german_latitude = 0.89;
constexpr double german_noon_utc = 11.33;

double bump(double hour, double centre) { return std::exp(-std::pow((hour - centre) / 2.2, 2)); }
double rounded(double value, double parts) { return std::round(value * parts) / parts + 0.0; }

}  // namespace

SyntheticYear make_synthetic_year(std::uint64_t seed) {
  const TimeGrid grid({.zone = Zone::find("Europe/Berlin").value(),
                       .start = make_date(2025, 1, 1).value(),
                       .days = 365});
  const auto noise = [&](const char* name, const Arma& arma) {
    Random random(seed, name);
    std::vector<double> start(2);
    std::vector<double> path(grid.steps());
    for (auto* draws : {&start, &path})
      std::ranges::generate(*draws, [&] { return random.normal(); });
    Process(arma).run(start, path);
    return path;
  };
  const auto wind = noise("wind", {.ar = {1.6, -0.612}});
  const auto wind_miss = noise("wind error", {.ar = {0.85}});
  const auto clouds = noise("clouds", {.ar = {0.96}});
  const auto clouds_miss = noise("clouds error", {.ar = {0.8}});
  const auto warmth = noise("warmth", {.ar = {0.99}});
  const auto mood = noise("price", {.ar = {0.93}});

  SyntheticYear year{grid, Matrix(grid.steps(), SyntheticYear::columns.size())};
  for (std::size_t t = 0; t < grid.steps(); ++t) {
    const double season = season_of(static_cast<double>(t) / 24);
    const auto hour = static_cast<double>(grid.clock_hour(t));
    const double wind_level = 1.25 * wind[t] + 0.45 * season - 1.2;
    const double clear_sky = 0.92 * sun(german_latitude, season,
                                        static_cast<double>((t + 23) % 24) + 0.5 - german_noon_utc);
    const double clearness = clouds[t] + 0.3 - 0.4 * season;
    const double wind_forecast = logistic(wind_level);
    const double pv_forecast = clear_sky * logistic(clearness);
    const double demand = 38 * bump(hour, 8) + 62 * bump(hour, 19) - 12 * bump(hour, 3);
    const double celsius =
        10 - 9 * season + 3.5 * warmth[t] - 3 * std::cos(full_turn * (hour - 3) / 24);
    std::ranges::copy(
        std::vector{
            rounded(108 + demand - 95 * wind_forecast - 150 * pv_forecast + 16 * mood[t], 100),
            rounded(wind_forecast, 1e4), rounded(logistic(wind_level + 0.4 * wind_miss[t]), 1e4),
            rounded(pv_forecast, 1e4),
            rounded(clear_sky * logistic(clearness + 0.5 * clouds_miss[t]), 1e4),
            rounded(0.4 + 0.3 * std::max(0.0, 15 - celsius), 100)},
        year.values.row(t).begin());
  }
  return year;
}

}  // namespace derfolio
