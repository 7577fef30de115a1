#include "derfolio/assets/size.hpp"

#include <fmt/format.h>

#include <cmath>

#include "derfolio/core/text.hpp"

namespace derfolio {

std::size_t SizeRange::count() const {
  return static_cast<std::size_t>(std::floor((max - min) / step + 1e-9)) + 1;
}

double SizeRange::at(std::size_t index) const {
  if (index == 0) return min;
  const double value = min + static_cast<double>(index) * step;
  if (std::abs(value) < 1e-9 * step) return 0;
  return parse_number(fmt::format("{:.13g}", value)).value_or(value);
}

bool Size::can_be(double value) const {
  return value >= 0 && value <= largest && (!whole() || value == std::floor(value));
}

std::string Size::allowed() const {
  return fmt::format("a {}number of {} from 0 to {}", whole() ? "whole " : "", unit, largest);
}

}  // namespace derfolio
