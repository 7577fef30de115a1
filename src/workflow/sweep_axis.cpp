#include "workflow/sweep_axis.hpp"

#include <fmt/format.h>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {

SweepAxis parse_axis(const Study& study, std::string_view text) {
  const auto error = [&](std::string_view problem) {
    return InputError(fmt::format("--vary {}: {}.", printable(text), problem));
  };
  const std::size_t equals = find_size(study, text) ? std::string_view::npos : text.rfind('=');
  SweepAxis axis{.name = std::string(text.substr(0, equals))};
  axis.size = find_size(study, axis.name);
  if (!axis.size && axis.name.starts_with("assets."))
    axis.size = find_size(study, axis.name.substr(7));
  const std::size_t dot = axis.name.find('.');
  if (!axis.size && dot == std::string::npos) throw error(no_such_size(study, axis.name));
  if (!axis.size && find_size(study, axis.name.substr(0, dot))) {
    throw error("that is no size. As a key, write it as assets." + printable(axis.name));
  }

  if (equals == std::string_view::npos) {
    if (!axis.size || !study.sizes[*axis.size].ranged()) {
      throw error("the study gives it no range, so add one as NAME=FROM:TO:STEP");
    }
    axis.values = study.sizes[*axis.size].values;
    return axis;
  }

  const auto parts = split(text.substr(equals + 1), ':');
  std::vector<double> numbers;
  for (const auto part : parts) {
    if (const auto number = parse_number(trim(part))) numbers.push_back(*number);
  }
  if (parts.size() != 3 || numbers.size() != 3 || numbers[1] < numbers[0] || numbers[2] <= 0) {
    throw error("expected FROM:TO:STEP, with FROM at most TO and a STEP above 0, such as 0:10:2.5");
  }
  axis.values = {.min = numbers[0], .max = numbers[1], .step = numbers[2]};
  if ((numbers[1] - numbers[0]) / numbers[2] >= limits::sweep_points) {
    throw error(fmt::format("that is more than the limit of {} points", limits::sweep_points));
  }
  for (std::size_t i = 0; axis.size && i < axis.values.count(); ++i) {
    const Size& size = study.sizes[*axis.size];
    if (!size.can_be(axis.values.at(i))) throw error("each value must be " + size.allowed());
  }
  return axis;
}

}  // namespace derfolio
