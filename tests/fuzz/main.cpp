// The entry point for libFuzzer. DERFOLIO_FUZZ_TARGET names one of the targets.
#include <cstddef>
#include <cstdint>

#include "support/fuzz_targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  derfolio::test::DERFOLIO_FUZZ_TARGET({reinterpret_cast<const char*>(data), size});
  return 0;
}
