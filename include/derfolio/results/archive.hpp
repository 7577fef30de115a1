#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace derfolio {

/// The layout of result files. It rises when an old reader would misread a new file.
inline constexpr int format_version = 1;

/// One array or scalar of a result file, with its shape and its unit.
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
  Archive() = default;
  /// `origin` names the file in messages.
  explicit Archive(std::string origin) : origin_(std::move(origin)) {}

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

  [[nodiscard]] bool has(const std::string& path) const { return datasets_.contains(path); }

  /// Throws `InputError` if the dataset is missing.
  [[nodiscard]] const Dataset& at(const std::string& path) const;
  /// Throws `InputError` if the dataset is missing, or of another type or `count`.
  [[nodiscard]] const Dataset::Numbers& numbers(const std::string& path,
                                                std::optional<std::size_t> count = {}) const;
  /// Throws `InputError` if the dataset is missing, or of another type or `count`.
  [[nodiscard]] const Dataset::Integers& integers(const std::string& path,
                                                  std::optional<std::size_t> count = {}) const;
  /// Throws `InputError` if the dataset is missing, or of another type or `count`.
  [[nodiscard]] const Dataset::Texts& texts(const std::string& path,
                                            std::optional<std::size_t> count = {}) const;
  /// Throws `InputError` unless the dataset is a single number.
  [[nodiscard]] double number(const std::string& path) const { return numbers(path, 1)[0]; }
  /// Throws `InputError` unless the dataset is a single integer.
  [[nodiscard]] std::int64_t integer(const std::string& path) const { return integers(path, 1)[0]; }
  /// Throws `InputError` unless the dataset is a single text.
  [[nodiscard]] const std::string& text(const std::string& path) const { return texts(path, 1)[0]; }
  /// Throws the `InputError` for a dataset that makes no sense.
  [[noreturn]] void refuse(const std::string& path) const;

 private:
  template <class Values>
  const Values& values_at(const std::string& path, std::optional<std::size_t> count) const;

  std::string origin_;
  std::map<std::string, Dataset> datasets_;
};

/// Reads all but the units. Throws `InputError` for a file that is damaged, foreign or too new.
Archive read_hdf5(const std::filesystem::path& path);

/// Replaces the file in one step. Throws `RunError`.
void write_hdf5(const Archive& archive, const std::filesystem::path& path);

}  // namespace derfolio
