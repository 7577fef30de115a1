// GSL's own generators take 32-bit seeds, which collide among the 100,000 streams of a large
// study. So its distributions run on SplitMix64, whose whole state is one 64-bit word.
#include "derfolio/core/random.hpp"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>

namespace derfolio {
namespace {

std::uint64_t advance(std::uint64_t& state) {
  std::uint64_t bits = state += 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31U);
}

unsigned long next_word(void* state) { return advance(*static_cast<std::uint64_t*>(state)) >> 32U; }

double next_share(void* state) {
  return static_cast<double>(advance(*static_cast<std::uint64_t*>(state)) >> 11U) * 0x1p-53;
}

constexpr gsl_rng_type split_mix{"splitmix64", 0xFFFFFFFFU, 0,         sizeof(std::uint64_t),
                                 nullptr,      next_word,   next_share};

}  // namespace

Random::Random(std::uint64_t seed, std::string_view name, std::uint64_t index) : state_(seed) {
  const auto absorb = [this](std::uint64_t word) { state_ = advance(state_) ^ word; };
  for (const char letter : name) absorb(static_cast<unsigned char>(letter));
  absorb(index);
  absorb(0);
}

double Random::uniform() { return next_share(&state_); }

double Random::normal() {
  const gsl_rng generator{&split_mix, &state_};
  return gsl_ran_gaussian_ziggurat(&generator, 1);
}

std::size_t Random::below(std::size_t count) {
  const gsl_rng generator{&split_mix, &state_};
  return gsl_rng_uniform_int(&generator, count);
}

}  // namespace derfolio
