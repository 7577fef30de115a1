#include <fmt/format.h>

#include "support/folder.hpp"

namespace derfolio::test {
namespace {

/// A day of a signal that is 0.8 for the first third of each minute, and -0.1 for the rest.
Study study_with_signal(int seconds, const std::string& more_keys, int missing_second = -1) {
  const Instant start = Zone().midnight(make_date(2024, 5, 6).value());
  std::string csv = "time,signal\n";
  for (int second = 0; second < 86'400; second += seconds) {
    if (second == missing_second) continue;
    csv += fmt::format("{},{}\n", format_utc(start + std::chrono::seconds(second)),
                       second % 60 < 20 ? 0.8 : -0.1);
  }
  const Folder folder;
  folder.write("signal.csv", csv);
  return folder.study(one_day + fmt::format(R"([market.reserve.secondary]
activation = {{ file = "signal.csv"{} }}
up.price_eur_per_mwh = 1
down.price_eur_per_mwh = 1
[assets.wind]
type = "wind"
size_mw = 1
forecast = 1
)",
                                            more_keys));
}

void expect_calls(const Study& study, double up, double down) {
  const auto& auctions = study.market.reserve.auctions;
  EXPECT_THAT(auctions[0].value().called, testing::Each(testing::DoubleNear(up, 1e-12)));
  EXPECT_THAT(auctions[1].value().called, testing::Each(testing::DoubleNear(down, 1e-12)));
}

TEST(Signal, ItsSidesDoNotCancelWithinAStep) {
  expect_calls(study_with_signal(2, ""), 0.8 / 3, 0.2 / 3);
  expect_calls(study_with_signal(20, ", scale = -0.5"), 0.1 / 3, 0.4 / 3);
}

TEST(Signal, AMinuteThatLacksARowIsAGap) {
  expect_refusal([] { study_with_signal(20, "", 3'620); }, {"2024-05-06T01:00:00Z", "fill"});
  expect_calls(study_with_signal(20, R"(, fill = "previous")", 3'620), 0.8 / 3, 0.2 / 3);
  expect_refusal([] { study_with_signal(8, ""); }, {"8 seconds apart"});
}

}  // namespace
}  // namespace derfolio::test
