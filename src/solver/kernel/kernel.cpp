// Highway compiles this file once per instruction set, and picks the best at run time.
#include "solver/kernel/kernel.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <new>
#include <numeric>
#include <span>
#include <utility>

#include "solver/kernel/iterate.hpp"
#include "solver/kernel/layout.hpp"
#include "solver/kernel/scales.hpp"

// Vectors of unknown size cannot be members of a struct.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernel/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

namespace derfolio::kernel::HWY_NAMESPACE {
namespace in_single {
using Real = float;
}
namespace in_double {
using Real = double;
}
}  // namespace derfolio::kernel::HWY_NAMESPACE

#define DERFOLIO_PRECISION in_single
#include "solver/kernel/parts-inl.hpp"
#undef DERFOLIO_PRECISION

#define DERFOLIO_PRECISION in_double
#include "solver/kernel/parts-inl.hpp"
#undef DERFOLIO_PRECISION

#include "solver/kernel/attempts-inl.hpp"

#if HWY_ONCE
namespace derfolio::kernel {
namespace {

/// Flushes denormal numbers to zero while it lives. The recurrences over a band decay through the
/// denormal range, where x86 is very slow.
class FlushDenormals {
#ifdef __SSE2__
 public:
  FlushDenormals() { _mm_setcsr(saved_ | flush_to_zero | denormals_are_zero); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_to_zero = 0x8000;
  static constexpr unsigned denormals_are_zero = 0x0040;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace

HWY_EXPORT(run_interior_point);

std::optional<Relaxation> relax(const WindowLp& lp, const Monitor& monitor) {
  [[maybe_unused]] const FlushDenormals flush;
  return HWY_DYNAMIC_DISPATCH(run_interior_point)(lp, monitor);
}

std::vector<Target> targets() {
  std::vector<Target> found;
  for (const std::int64_t bit : hwy::SupportedAndGeneratedTargets()) {
    found.push_back({.bit = bit, .name = hwy::TargetName(bit)});
  }
  return found;
}

ScopedTarget::ScopedTarget(const Target& target) { hwy::SetSupportedTargetsForTest(target.bit); }

ScopedTarget::~ScopedTarget() { hwy::SetSupportedTargetsForTest(0); }

}  // namespace derfolio::kernel
#endif
