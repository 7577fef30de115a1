#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "derfolio/study/study.hpp"

namespace derfolio::test {

inline const std::filesystem::path source_folder = DERFOLIO_SOURCE_DIR;

/// A temporary folder that goes away with this object.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  void write(const std::string& name, const std::string& content) const;
  /// Writes the text as `study.toml` and loads it.
  [[nodiscard]] Study study(const std::string& text,
                            const std::vector<std::string>& overrides = {}) const;

 private:
  std::filesystem::path path_;
};

/// One day in UTC with one scenario, a price of 50 and a spread of 10. It has no assets.
inline const std::string one_day = R"(
[study]
start = 2024-05-06
days = 1
[scenarios]
count = 1
[market.day_ahead]
forecast = 50
[market.imbalance]
spread_eur_per_mwh = 10
)";

/// The TOML list of 24 hours that starts with `first` and goes on with `rest`.
std::string by_hour(const std::vector<double>& first, double rest);

Study validation_case(const std::string& name, const std::vector<std::string>& overrides = {});

/// Expects an `InputError` whose message holds each of the parts.
void expect_refusal(const std::function<void()>& action, const std::vector<std::string>& parts);

}  // namespace derfolio::test
