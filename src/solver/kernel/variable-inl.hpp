// Mehrotra's predictor-corrector, as one variable sees it.
//
// The program is: minimise c'x with Ax = b and 0 <= x <= 1. With w = 1 - x, and the duals z of
// x >= 0 and v of w >= 0, the central path is
//
//     Ax = b,    z - v = c - A'y,    x z = mu,    w v = mu.
//
// Because every variable is boxed, any y has duals that satisfy the second equation. It holds at
// the start and every step keeps it, so the costs are never needed again. Newton's method, aimed at
// x z = cz and w v = cv, gives with p = A'dy + v - z and r = 1 / (z w + v x):
//
//     dx = r (x w p + cz w - cv x),    so the variable's scaling in A D A' is D = r x w,
//     dz = r (cz v + cv z - z w p) - z,
//     dv = r (cz v + cv z + v x p) - v.
//
// The predictor has cz = cv = 0; call its p p0. The corrector aims at mu, and cancels the
// predictor's second-order terms: cz = mu - dx dz and cv = mu + dx dv. With g = x w (r p0)^2,
//
//     cz w - cv x = mu (w - x) + x w p0 + g (z w^2 - v x^2),    cz v + cv z = mu (z + v) + g z v.
//
// Where |r p0| is above 2 the predictor has shot far past a bound, and its square would overdo the
// correction. From there g grows only linearly, which saves the more iterations the more scenarios
// there are.
//
// Each sweep reports where the variable would be if y changed no further, and the normal equations
// then close what that leaves of Ax = b. So the corrector also mends the predictor's rounding.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// The result of the ratio test: the inverses of the longest steps that stay inside the bounds.
struct Strain {
  Lanes primal;
  Lanes dual;
};

/// What a variable adds to the normal equations.
struct Effect {
  Lanes value;
  Lanes scaling;  ///< D

  /// The effect in the units of a row in which the variable has this entry.
  [[nodiscard]] HWY_INLINE Effect times(Lanes entry) const {
    return {entry * value, entry * entry * scaling};
  }
};

/// A variable from 0 to 1 in each lane, with the duals of its bounds and its Newton direction.
struct Variable {
  Lanes x, z, v;
  Lanes dx, dz, dv;

  /// Starts exactly on the central path, apart from `Ax = b`.
  HWY_INLINE void start(Lanes reduced_cost, Lanes mu) {
    const Lanes half = all(0.5) * hn::Abs(reduced_cost);
    const Lanes small = mu + (hn::Sqrt(half * half + mu * mu) - half);
    const Lanes large = small + half + half;
    const auto low = reduced_cost > zero();
    x = hn::IfThenElse(low, mu / large, all(1) - mu / large);
    z = hn::IfThenElse(low, large, small);
    v = hn::IfThenElse(low, small, large);
    dx = dz = dv = zero();
  }

  /// Goes on from an earlier point, of any precision. Rounding has moved z - v off the
  /// reduced cost, which no later step would mend. So only the `lesser` of the two duals is taken
  /// over.
  HWY_INLINE void resume(Lanes value, Lanes lesser, Lanes reduced_cost) {
    x = hn::IfThenElse(value < all(1), value, all(1 - 0x1p-24));
    z = lesser + hn::Max(reduced_cost, zero());
    v = lesser - hn::Min(reduced_cost, zero());
    dx = dz = dv = zero();
  }

  /// What `resume` needs of it, after a step.
  [[nodiscard]] HWY_INLINE Lanes value_after(StepLengths step) const {
    return x + all(step.primal) * dx;
  }
  [[nodiscard]] HWY_INLINE Lanes lesser_dual_after(StepLengths step) const {
    return hn::Min(z + all(step.dual) * dz, v + all(step.dual) * dv);
  }

  /// Takes the step, adds `x z + w v` there to the complementarity, and sets up the predictor.
  HWY_INLINE Effect advance(Lanes primal_step, Lanes dual_step, Lanes& complementarity) {
    x += primal_step * dx;
    // Single precision could round it onto its upper bound.
    if constexpr (is_single) x = hn::Min(x, all(1 - 0x1p-23));
    z += dual_step * dz;
    v += dual_step * dv;
    const Lanes w = all(1) - x;
    complementarity += x * z + w * v;
    r() = all(1) / (z * w + v * x);
    const Lanes scaling = x * w * r();
    return {x + scaling * (v - z), scaling};
  }

  /// Sets up the corrector. `push` is the predictor's A'dy.
  HWY_INLINE Effect predict(Lanes push, Lanes mu) {
    p0() = push + (v - z);
    return {x + corrector(p0(), mu).dx, zero()};
  }

  /// `push` is what the corrector adds to A'dy.
  HWY_INLINE Effect correct(Lanes push, Lanes mu, Strain& strain) {
    const Direction direction = corrector(p0() + push, mu);
    dx = direction.dx;
    dz = direction.dz;
    dv = direction.dv;
    // Few variables shorten a step, so the divisions are seldom needed.
    const Lanes w = all(1) - x;
    const Lanes room = hn::Min(hn::Min(x * strain.primal + dx, w * strain.primal - dx),
                               hn::Min(z * strain.dual + dz, v * strain.dual + dv));
    if (HWY_UNLIKELY(!hn::AllFalse(tag, room < zero()))) {
      strain.primal = hn::MaxOfLanes(tag, hn::Max(strain.primal, hn::Max(hn::Neg(dx) / x, dx / w)));
      strain.dual = hn::MaxOfLanes(tag, hn::Max(strain.dual, hn::Neg(hn::Min(dz / z, dv / v))));
    }
    return {zero(), zero()};
  }

 private:
  /// The Newton direction of a variable and of the duals of its bounds.
  struct Direction {
    Lanes dx, dz, dv;
  };

  /// The predictor's p. It lives in `dx`, since memory is what the kernel is short of.
  HWY_INLINE Lanes& p0() { return dx; }
  /// 1 / (z w + v x). It lives in `dz` until the direction is known.
  HWY_INLINE Lanes& r() { return dz; }

  HWY_INLINE Direction corrector(Lanes p, Lanes mu) {
    const Lanes w = all(1) - x;
    const Lanes zw = z * w;
    const Lanes vx = v * x;
    const Lanes reach = r() * p0();
    const Lanes square = reach * hn::Min(hn::Max(reach, all(-2)), all(2));
    const Lanes product = x * w;
    const Lanes both = mu * (z + v) + square * (zw * vx);
    return {r() * (mu * (w - x) + product * (p + p0() + square * (zw * w - vx * x))),
            r() * (both - zw * p) - z, r() * (both + vx * p) - v};
  }
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
