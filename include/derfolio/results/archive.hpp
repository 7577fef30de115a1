#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace derfolio {

/// The layout of result files. It rises when an old reader would misread a new file.
inline constexpr int format_version = 1;

struct Dataset {
  using Numbers = std::vector<double>;
  using Integers = std::vector<std::int64_t>;
  using Texts = std::vector<std::string>;
  using Shape = std::vector<std::size_t>;

  std::variant<Numbers, Integers, Texts> values;
  Shape shape;  ///< Empty for a scalar.
  std::string unit;
};

/// The content of a result file: datasets by their path. docs/results.md lists them.
class Archive {
 public:
  void put(const std::string& path, Dataset dataset) { datasets_[path] = std::move(dataset); }

  template <class Item>
  void put(const std::string& path, std::vector<Item> values, const std::string& unit) {
    const std::size_t count = values.size();
    put(path, {std::move(values), {count}, unit});
  }
  template <class Item>
  void put_scalar(const std::string& path, Item value, const std::string& unit) {
    put(path, {std::vector{std::move(value)}, {}, unit});
  }

  [[nodiscard]] const std::map<std::string, Dataset>& datasets() const { return datasets_; }

 private:
  std::map<std::string, Dataset> datasets_;
};

/// Replaces the file in one step. Throws `RunError`. Call it from one thread at a time.
void write_hdf5(const Archive& archive, const std::filesystem::path& path);

}  // namespace derfolio
