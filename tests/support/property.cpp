#include "support/property.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <sstream>

namespace derfolio::test {

void for_all(int cases, const std::function<void(Random&)>& property) {
  rc::detail::TestParams parameters;
  parameters.seed = 2024;
  parameters.maxSuccess = cases;
  parameters.disableShrinking = true;  // A smaller seed is no simpler case.
  rc::detail::TestListenerAdapter silent;
  const auto result = rc::detail::checkTestable(
      [&] {
        Random random(*rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint64_t>()),
                      "case");
        property(random);
        return !testing::Test::HasFailure();
      },
      rc::detail::TestMetadata(), parameters, silent);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

}  // namespace derfolio::test
