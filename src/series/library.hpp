#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "derfolio/core/files.hpp"
#include "series/row_times.hpp"

namespace derfolio::series {

/// The tables of a file, one for each sheet that holds times. Throws `InputError` if none does.
std::vector<Table> read_tables(std::string bytes, const std::string& file, const Spec& spec);

/// The table that holds the column of a series, or the only one. Throws `InputError`.
const Table& choose_table(const std::vector<Table>& tables, const Spec& spec);

/// A cache of a study's series files. Each is read and parsed once, however many series it holds.
class Library {
 public:
  /// Paths are relative to `folder`. Times that name no zone are in `zone`.
  Library(std::filesystem::path folder, Zone zone)
      : folder_(std::move(folder)), zone_(std::move(zone)) {}

  /// The files of a series, with patterns expanded in order of name.
  [[nodiscard]] std::vector<std::string> files(const Spec& spec) const;
  const Table& table(const std::string& file, const Spec& spec);
  const RowTimes& times(const Table& table, const RowSpec& spec);

  [[nodiscard]] const std::vector<InputFile>& inputs() const { return inputs_; }

 private:
  std::filesystem::path folder_;
  Zone zone_;
  std::map<std::vector<std::string>, std::vector<Table>> tables_;
  std::map<std::pair<const Table*, RowSpec>, RowTimes> times_;
  std::vector<InputFile> inputs_;
};

}  // namespace derfolio::series
