#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "derfolio/results/archive.hpp"

/// Checked views of a result that was read from a file. The archive must outlive them.
namespace derfolio {

/// A checked view of a dataset of numbers with rows and at least one column.
class StoredTable {
 public:
  StoredTable(const Archive& result, const std::string& path);

  [[nodiscard]] std::size_t rows() const { return values_.size() / cols_; }
  [[nodiscard]] std::size_t cols() const { return cols_; }
  [[nodiscard]] std::span<const double> row(std::size_t index) const {
    return values_.subspan(index * cols_, cols_);
  }

 private:
  std::span<const double> values_;
  std::size_t cols_ = 1;
};

/// One quantity of the best portfolio's dispatch, as a result file holds it.
struct StoredTrack {
  std::string key;   ///< Its path below `/best/dispatch`.
  std::string name;  ///< As `schedule` heads its column.
  StoredTable values;
};

/// The winner's dispatch, each by step and scenario.
std::vector<StoredTrack> stored_tracks(const Archive& result);

/// Throws `InputError` if a part that every result has is missing, or does not fit the others.
void check_complete(const Archive& result);

}  // namespace derfolio
