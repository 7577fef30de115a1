#pragma once

#include <functional>

#include "derfolio/core/random.hpp"

namespace derfolio::test {

/// Checks a property on `cases` random streams that RapidCheck draws from a fixed seed. The
/// property uses GoogleTest's assertions, and the first stream that fails is named.
void for_all(int cases, const std::function<void(Random&)>& property);

inline double between(Random& random, double low, double high) {
  return low + (high - low) * random.uniform();
}

template <class Value>
Value one_of(Random& random, std::initializer_list<Value> values) {
  return values.begin()[random.below(values.size())];
}

}  // namespace derfolio::test
