#pragma once

#include <compare>

namespace derfolio {

/// A number with a unit, so that MW cannot be passed for MWh. Tables keep plain numbers, and carry
/// the unit in their names.
template <class Unit>
class Quantity {
 public:
  constexpr Quantity() = default;
  constexpr explicit Quantity(double value) : value_(value) {}

  [[nodiscard]] constexpr double value() const { return value_; }

  constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
  constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }
  friend constexpr Quantity operator+(Quantity a, Quantity b) {
    return Quantity(a.value_ + b.value_);
  }
  friend constexpr Quantity operator-(Quantity a, Quantity b) {
    return Quantity(a.value_ - b.value_);
  }
  friend constexpr Quantity operator-(Quantity a) { return Quantity(-a.value_); }
  friend constexpr Quantity operator*(double factor, Quantity a) {
    return Quantity(factor * a.value_);
  }
  friend constexpr Quantity operator/(Quantity a, double divisor) {
    return Quantity(a.value_ / divisor);
  }
  friend constexpr double operator/(Quantity a, Quantity b) { return a.value_ / b.value_; }
  friend constexpr bool operator==(Quantity a, Quantity b) { return a.value_ == b.value_; }
  friend constexpr std::partial_ordering operator<=>(Quantity a, Quantity b) {
    return a.value_ <=> b.value_;
  }
  // The three-way comparison has branches, which the loops over all steps cannot afford.
  friend constexpr bool operator<(Quantity a, Quantity b) { return a.value_ < b.value_; }
  friend constexpr bool operator>(Quantity a, Quantity b) { return a.value_ > b.value_; }

 private:
  double value_ = 0;
};

using Mw = Quantity<struct MegawattUnit>;
using Mwh = Quantity<struct MegawattHourUnit>;
using Hours = Quantity<struct HourUnit>;
using Eur = Quantity<struct EuroUnit>;
using EurPerMwh = Quantity<struct EuroPerMegawattHourUnit>;

constexpr Mwh operator*(Mw power, Hours time) { return Mwh(power.value() * time.value()); }
constexpr Mw operator/(Mwh energy, Hours time) { return Mw(energy.value() / time.value()); }
constexpr Eur operator*(Mwh energy, EurPerMwh price) { return Eur(energy.value() * price.value()); }

}  // namespace derfolio
