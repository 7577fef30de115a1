#pragma once

#include <string>

#include "derfolio/series/reader.hpp"
#include "support/folder.hpp"

namespace derfolio::test {

/// Reads series, as a study in Europe/Berlin would, from files in a folder of its own.
class SeriesFolder : public Folder {
 public:
  /// `keys` are TOML, without the braces. `file` is `a.csv` unless they name one.
  Timeline whole(const std::string& keys, const SeriesRule& rule = series_rule::price);
  std::vector<double> on_grid(const std::string& keys, const TimeGrid& grid,
                              const SeriesRule& rule = series_rule::price);

  std::vector<std::string> warnings;  ///< Of the last reading.
};

/// Reads the text as `a.csv`.
Timeline read_text(const std::string& text, const std::string& keys = "",
                   const SeriesRule& rule = series_rule::price);

/// `first_utc/step_minutes: values`, with `-` for a gap.
std::string shown(const Timeline& timeline);

TimeGrid berlin_days(const std::string& start, std::size_t days = 1, int step_minutes = 60);

/// A clean file with the column `value`, whose values count up from `first_value`.
std::string counting_csv(const std::string& first_utc, std::size_t rows, int step_minutes = 60,
                         int first_value = 0);

}  // namespace derfolio::test
