// After Córdoba's chapter 5: appliances are owned by chance, and run at likely times of day.
// From there are the shares of ownership below 1 but the dryer's, the sizing of PV, and the powers
// of boiler, air conditioner, oven, microwave, dryer and hair dryer. The rest is assumed.
#include "derfolio/scenarios/synthetic_houses.hpp"

#include "derfolio/core/random.hpp"
#include "derfolio/core/statistics.hpp"
#include "scenarios/sky.hpp"

namespace derfolio {
namespace {

/// A kind of household appliance: how many homes own it, what it draws, and when it runs.
struct Appliance {
  double ownership;
  double kw;
  double minutes;
  double uses_per_day;  ///< In a family of four.
  double in_winter;     ///< How much more it is used at midwinter, and less at midsummer.
  std::array<double, 2> usual_hours;
  double scatter_hours;
};

constexpr std::array appliances{
    Appliance{0.964, 0.65, 90, 0.6, 0, {9.5, 17}, 2.2},    // Washing machine
    Appliance{0.464, 0.7, 90, 0.6, 0, {14, 21}, 1},        // Dishwasher
    Appliance{0.144, 1.225, 60, 2.5, 0.2, {7, 20}, 2},     // Water heater
    Appliance{0.386, 0.9, 120, 0.4, -2.5, {15, 21}, 1.5},  // Air conditioner
    Appliance{1, 2.2, 30, 0.5, 0.2, {12.3, 19.3}, 0.6},    // Oven
    Appliance{1, 0.417, 5, 2, 0, {7.5, 19.5}, 1.5},        // Microwave
    Appliance{0.1, 1.15, 90, 0.4, 0.8, {11, 18.5}, 2.2},   // Dryer
    Appliance{1, 0.6, 10, 1, 0, {7, 20}, 1},               // Hair dryer
    Appliance{1, 1.2, 30, 0.5, 0, {10, 16}, 2},            // Vacuum cleaner and iron
    Appliance{1, 0.12, 150, 2.5, 0.45, {18, 20.5}, 1.2},   // Lights
    Appliance{1, 0.15, 120, 3, 0.1, {14, 20}, 2.5},        // Television and computers
};
constexpr double fridge_and_standby_kw = 0.075;
constexpr double freezer_ownership = 0.243;
constexpr double freezer_kw = 0.04;
constexpr double pv_hours_per_year = 1200;
constexpr double pv_step_kw = 0.5;
constexpr double milan_latitude = 0.794;

/// Spreads a run over the steps that it touches. Its ends are in steps.
void add_run(std::vector<double>& load_kw, double from, double to, double kw) {
  from = std::max(from, 0.0);
  to = std::min(to, static_cast<double>(load_kw.size()));
  for (auto t = static_cast<std::size_t>(from); static_cast<double>(t) < to; ++t) {
    const auto start = static_cast<double>(t);
    load_kw[t] += kw * std::max(0.0, std::min(to, start + 1) - std::max(from, start));
  }
}

}  // namespace

SyntheticHouses::SyntheticHouses(const TimeGrid& grid, std::uint64_t seed)
    : seed_(seed), steps_(grid.steps()), step_hours_(grid.step_hours()) {
  Random random(seed, "sky of the houses");
  const double memory = std::pow(0.96, step_hours_);
  const double renewal = std::sqrt(1 - memory * memory);
  double clouds = random.normal();
  double miss = random.normal();
  for (std::size_t t = 0; t < steps_; ++t) {
    const Date date = grid.date(t);
    if (t == 0 || date != grid.date(t - 1)) {
      const Date new_year{std::chrono::year_month_day(date).year() / 1 / 1};
      days_.push_back({t, season_of(static_cast<double>((date - new_year).count()))});
    }
    clouds = memory * clouds + renewal * random.normal();
    miss = memory * miss + renewal * random.normal();
    const double season = days_.back().season;
    // Summer time moves noon from about 12:20 to about 13:20.
    const double hour = (static_cast<double>(t - days_.back().first_step) + 0.5) * step_hours_ -
                        (season < 0.1 ? 13.3 : 12.3);
    const double clearness = 1.3 * clouds + 0.9 - 0.5 * season;
    for (std::size_t i = 0; i < roofs_.size(); ++i) {
      const double turned = hour + 0.6 * (1 - static_cast<double>(i));
      const double clear =
          sun(milan_latitude, season, hour) > 0 ? 0.82 * sun(milan_latitude, season, turned) : 0;
      roofs_.at(i).forecast.push_back(clear * logistic(clearness));
      roofs_.at(i).output.push_back(clear * logistic(clearness + 0.5 * miss));
    }
  }
}

House SyntheticHouses::house(std::size_t number) const {
  Random random(seed_, "house", number);
  const auto persons = static_cast<double>(3 + random.below(3));
  const double early_or_late_hours = 0.6 * random.normal();
  const double steady_kw = fridge_and_standby_kw * (0.7 + 0.6 * random.uniform()) +
                           (random.chance(freezer_ownership) ? freezer_kw : 0);
  const Roof& roof = roofs_.at(random.below(roofs_.size()));
  House house{
      std::vector(steps_, steady_kw), std::vector<double>(steps_), {}, std::vector<double>(steps_)};
  double kwh_per_day = 24 * steady_kw;
  for (std::size_t i = 0; i < appliances.size(); ++i) {
    const Appliance& appliance = appliances.at(i);
    Random use(seed_, "appliance", number * appliances.size() + i);
    if (!use.chance(appliance.ownership)) continue;
    const double kw = appliance.kw * (0.85 + 0.3 * use.uniform());  // Its efficiency class.
    const double usual = appliance.uses_per_day * persons / 4;
    kwh_per_day += usual * kw * appliance.minutes / 60;
    for (const Day& day : days_) {
      const double expected = usual * (1 + appliance.in_winter * day.season);
      for (auto runs = static_cast<int>(expected + use.uniform()); runs > 0; --runs) {
        const double hour = appliance.usual_hours.at(use.chance(0.5) ? 1 : 0) +
                            early_or_late_hours + appliance.scatter_hours * use.normal();
        const double from = static_cast<double>(day.first_step) + hour / step_hours_;
        add_run(house.load_kw, from, from + appliance.minutes / 60 / step_hours_, kw);
      }
    }
  }
  const double pv_kw = pv_step_kw * std::ceil(365 * kwh_per_day / pv_hours_per_year / pv_step_kw);
  add_scaled(house.pv_kw, pv_kw, roof.output);
  add_scaled(house.pv_forecast_kw, pv_kw, roof.forecast);
  return house;
}

}  // namespace derfolio
