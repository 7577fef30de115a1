#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace derfolio {

/// A stream of random numbers, fixed by a seed, a name and an index.
///
/// Each piece of work takes its own stream, so no result depends on the order of the work.
class Random {
 public:
  Random(std::uint64_t seed, std::string_view name, std::uint64_t index = 0);

  /// In [0, 1).
  double uniform();
  double normal();
  /// In 0 to `count - 1`.
  std::size_t below(std::size_t count);
  bool chance(double probability) { return uniform() < probability; }

 private:
  std::uint64_t state_;
};

}  // namespace derfolio
