#include "scenarios/persistence.hpp"

namespace derfolio {

Timeline persistence(const Timeline& actual, const Timeline& shape, const Zone& zone, Known known) {
  constexpr std::chrono::days day{1};
  const std::size_t count = shape.values.size();
  const Timeline yesterday = resample(actual, shape.start - day, shape.step, count);
  const Timeline earlier = resample(actual, shape.start - 2 * day, shape.step, count);
  Timeline forecast = shape;
  for (std::size_t i = 0; i < count; ++i) {
    const Date date = zone.date(shape.time(i));
    const Instant closure = known == Known::whole_day
                                ? zone.midnight(date)
                                : zone.instants(date - std::chrono::hours(12)).first;
    forecast.values[i] = (yesterday.time(i + 1) <= closure ? yesterday : earlier).values[i];
  }
  return forecast;
}

}  // namespace derfolio
