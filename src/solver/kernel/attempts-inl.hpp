// Which precision and tuning a window is tried with. Far from the optimum a Newton step needs few
// digits, and single precision has twice the lanes in the same memory.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// Nearly every window needs only the first. One whose stores have no room to move may need more.
inline constexpr std::array attempts{Attempt{0.12, 4e-16, 0.9995}, Attempt{10, 2e-15, 0.9},
                                     Attempt{1, 1e-16, 0.8}, Attempt{1000, 2e-14, 0.95}};
inline constexpr Attempt first_steps{0.12, 1e-7, 0.9995};

inline std::optional<Relaxation> run_interior_point(const WindowLp& lp, const Monitor& monitor) {
  const Layout layout(lp);
  const Scales scales = measure_scales(lp);
  const auto finish = [&](Attempt attempt, const std::optional<Iterate>& from) HWY_ATTR {
    return in_double::InteriorPoint(lp, layout, scales, attempt).run(from, monitor);
  };
  // One group of scenarios cannot become fewer.
  if (lp.problem().scenarios() > in_double::width && in_single::width > in_double::width) {
    // Below that, rounding begins to cost iterations. Limits cost digits of their own.
    const double share = layout.limits.empty() ? 5e-6 : 1e-4;
    const auto near =
        in_single::InteriorPoint(lp, layout, scales, first_steps).approach(share, monitor);
    if (auto relaxation = near ? finish(attempts.front(), near) : std::nullopt) return relaxation;
  }
  for (const Attempt& attempt : attempts) {
    if (auto relaxation = finish(attempt, {})) return relaxation;
  }
  return {};
}

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
