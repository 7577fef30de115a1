// The vector type of one instruction set. Like every `-inl` file, included once per target and
// precision.

#ifndef DERFOLIO_INLINE_LAMBDA
/// For a lambda in an inner loop, which the compiler would otherwise call.
#define DERFOLIO_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))
/// For a short loop over an array, which can then live in registers.
#define DERFOLIO_UNROLL _Pragma("GCC unroll 4")
#endif

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr bool is_single = sizeof(Real) == sizeof(float);

/// One number for each of several scenarios.
using Lanes = hn::Vec<hn::ScalableTag<Real>>;
inline constexpr hn::ScalableTag<Real> tag;
inline constexpr std::size_t width = hn::MaxLanes(tag);

/// The next multiple of the width.
constexpr std::size_t padded(std::size_t count) { return (count + width - 1) / width * width; }

HWY_INLINE Real real(double value) { return static_cast<Real>(value); }
HWY_INLINE Lanes all(double value) { return hn::Set(tag, real(value)); }
HWY_INLINE Lanes zero() { return hn::Zero(tag); }
HWY_INLINE double total(Lanes lanes) { return hn::GetLane(hn::SumOfLanes(tag, lanes)); }
HWY_INLINE double largest(Lanes lanes) { return hn::GetLane(hn::MaxOfLanes(tag, lanes)); }

/// For a `count` of `width`, lane `i` is the total of `items[i]`.
template <std::size_t count>
HWY_INLINE Lanes totals(const Lanes* items) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (count > 1) {
    const Lanes low = totals<count / 2>(items);
    const Lanes high = totals<count / 2>(items + count / 2);
    return hn::ConcatEven(tag, high, low) + hn::ConcatOdd(tag, high, low);
  }
#endif
  return *items;
}

using Scalars = std::array<Real, width>;

HWY_INLINE Scalars unpack(Lanes lanes) {
  Scalars values;
  hn::StoreU(lanes, tag, values.data());
  return values;
}

/// Lane `i` is `value(i)`.
template <class Value>
HWY_INLINE Lanes pack(Value value) {
  Scalars values;
  for (std::size_t lane = 0; lane < width; ++lane) values[lane] = real(value(lane));
  return hn::LoadU(tag, values.data());
}

HWY_INLINE Lanes load(const double* values) {
  return pack([&](std::size_t lane) { return values[lane]; });
}

/// An aligned array. `std::vector` is compiled for the baseline, which aligns wide vectors wrongly.
template <class Item>
class Buffer {
 public:
  /// Leaves the items unset.
  explicit Buffer(std::size_t size) : size_(size), items_(hwy::AllocateAligned<Item>(size + 1)) {
    if (!items_) throw std::bad_alloc();
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Item* begin() const { return items_.get(); }
  [[nodiscard]] Item* end() const { return begin() + size_; }
  Item& operator[](std::size_t index) const { return begin()[index]; }

  void clear() const { std::memset(static_cast<void*>(begin()), 0, size_ * sizeof(Item)); }

 private:
  std::size_t size_;
  hwy::AlignedFreeUniquePtr<Item[]> items_;  // NOLINT(*-avoid-c-arrays): Highway's own type.
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
