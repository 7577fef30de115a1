// Mehrotra's predictor-corrector, as one variable sees it.
//
// The program is: minimise c'x with Ax = b and 0 <= x <= 1. With w = 1 - x, and the duals z of
// x >= 0 and v of w >= 0, the central path is
//
//     Ax = b,    z - v = c - A'y,    x z = mu,    w v = mu.
//
// Because every variable is boxed, any y has duals that satisfy the second equation. It holds at
// the start and every step keeps it, so the costs are never needed again. Newton's method gives
//
//     dx = D (A'dy + g),    D = 1 / (z/x + v/w),    g = cz/x - cv/w - (z - v),
//     dz = (cz - z dx)/x - z,    dv = (cv + v dx)/w - v.
//
// The predictor has cz = cv = 0. The corrector aims at a target mu and cancels the predictor's
// second-order terms: cz = mu - dx dz and cv = mu + dx dv.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// How far to go along a direction.
struct StepLengths {
  double primal = 0;
  double dual = 0;
};

/// What a pass over the predictor finds out.
struct Prediction {
  Lanes primal_strain;  ///< The inverse of the longest step that stays inside the bounds.
  Lanes dual_strain;
  Lanes first_order;   ///< The sum of dx (z - v).
  Lanes second_order;  ///< The sum of dx (dz - dv).
};

/// The inverses of the longest steps along the corrector.
struct Strain {
  Lanes primal;
  Lanes dual;
};

struct Variable {
  Lanes x, z, v;
  Lanes scaling;  ///< D
  Lanes inverse;  ///< 1 / (x w)
  Lanes dx, dz, dv;

  /// Starts exactly on the central path, apart from `Ax = b`.
  HWY_INLINE void start(Lanes reduced_cost, Lanes mu) {
    const Lanes twice = mu + mu;
    const Lanes root = hn::Sqrt(reduced_cost * reduced_cost + twice * twice);
    const Lanes slack = twice / (twice + root + hn::Abs(reduced_cost));
    x = hn::IfThenElse(reduced_cost > zero(), slack, all(1) - slack);
    z = mu / x;
    v = mu / (all(1) - x);
    dx = dz = dv = zero();
  }

  /// Takes the step, and returns the complementarity `x z + w v` there.
  HWY_INLINE Lanes advance(Lanes primal_step, Lanes dual_step) {
    x += primal_step * dx;
    z += dual_step * dz;
    v += dual_step * dv;
    const Lanes w = all(1) - x;
    const Lanes product = x * w;
    const Lanes mixed = z * w + v * x;
    const Lanes reciprocal = all(1) / (product * mixed);  // One division serves both.
    scaling = product * product * reciprocal;
    inverse = mixed * reciprocal;
    return x * z + w * v;
  }

  /// `g` of the predictor.
  [[nodiscard]] HWY_INLINE Lanes predictor_pull() const { return v - z; }

  /// Keeps the second-order terms in `dz` and `dv` for the corrector.
  HWY_INLINE void predict(Lanes change, Prediction& prediction) {
    const Lanes over_x = change * inverse * (all(1) - x);
    const Lanes over_w = change * inverse * x;
    const Lanes z_falls = all(1) + over_x;
    const Lanes v_falls = all(1) - over_w;
    prediction.primal_strain = hn::Max(prediction.primal_strain, hn::Max(hn::Neg(over_x), over_w));
    prediction.dual_strain = hn::Max(prediction.dual_strain, hn::Max(z_falls, v_falls));
    dz = change * z * z_falls;
    dv = hn::Neg(change) * v * v_falls;
    prediction.first_order += change * (z - v);
    prediction.second_order -= dz + dv;
  }

  /// `g` of the corrector.
  [[nodiscard]] HWY_INLINE Lanes corrector_pull(Lanes mu) const {
    return inverse * ((mu + dz) * (all(1) - x) - (mu + dv) * x) + v - z;
  }

  HWY_INLINE void correct(Lanes change, Lanes mu, Strain& strain) {
    const Lanes over_x = inverse * (all(1) - x);
    const Lanes over_w = inverse * x;
    dx = change;
    dz = (mu + dz - z * change) * over_x - z;
    dv = (mu + dv + v * change) * over_w - v;
    strain.primal = hn::Max(strain.primal, hn::Max(hn::Neg(change) * over_x, change * over_w));
    // Few variables shorten the dual step, so the divisions are seldom needed.
    const Lanes room = hn::Min(z * strain.dual + dz, v * strain.dual + dv);
    if (HWY_UNLIKELY(!hn::AllFalse(tag, room < zero()))) {
      strain.dual = hn::Max(strain.dual, hn::Neg(hn::Min(dz / z, dv / v)));
    }
  }
};

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
