#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include <optional>
#include "derfolio/series/reader.hpp"
#include "series/library.hpp"

namespace derfolio::series {

/// Reads the series of one study key from its files. Its arguments must outlive it.
class FileSeries {
 public:
  FileSeries(const Field& field, const SeriesRule& rule, Library& library,
             std::vector<std::string>& warnings);

  /// Reads the values of the other sign as 0, before any are averaged.
  void keep_side(double sign);
  void read_every_column() { spec_.every_column = true; }
  void map_values(std::function<double(double)> map) { spec_.map = std::move(map); }

  /// The column that the key names, or the only one: joined over the files, converted and scaled.
  Timeline named_column();
  /// The value column at `position`: joined over the files, converted and scaled.
  Timeline nth_column(std::size_t position);
  [[nodiscard]] std::size_t value_columns();

  /// Shifted and checked, with its gaps.
  Timeline whole(Timeline timeline);
  /// Filled, shifted, checked and resampled.
  std::vector<double> on_grid(Timeline timeline, const TimeGrid& grid);

  /// Warns of all that was filled.
  SeriesReading finish();

 private:
  Timeline join_files(const std::function<std::size_t(const Table&)>& column_in);
  Timeline shifted(const Timeline& timeline, Instant from, Instant to);
  [[noreturn]] void refuse_extent(const Timeline& unshifted, Instant from, Instant to) const;
  void lay_on_study_year(const TimeGrid& grid);
  void check_no_gaps(const Timeline& timeline, const Zone& zone) const;
  void warn_of_missing_unit(const Timeline& timeline);
  void check_range(Timeline& timeline);
  [[noreturn]] void fail(const std::string& problem) const;

  const Field* field_;
  SeriesRule rule_;
  Library* library_;
  std::vector<std::string>* warnings_;
  Spec spec_;
  double side_ = 0;
  std::optional<int> stand_in_year_;
  bool counter_ = false;
  std::string stamp_remedy_;
  std::vector<std::string> files_;
  SeriesReading reading_;
};

}  // namespace derfolio::series
