#include "derfolio/results/archive.hpp"

#include <fmt/format.h>

#include "derfolio/core/errors.hpp"

namespace derfolio {

const Dataset& Archive::at(const std::string& path) const {
  const auto found = datasets_.find(path);
  if (found == datasets_.end()) refuse(path);
  return found->second;
}

template <class Values>
const Values& Archive::values_at(const std::string& path, std::optional<std::size_t> count) const {
  const auto* values = std::get_if<Values>(&at(path).values);
  if (values == nullptr || values->size() != count.value_or(values->size())) refuse(path);
  return *values;
}

const Dataset::Numbers& Archive::numbers(const std::string& path,
                                         std::optional<std::size_t> count) const {
  return values_at<Dataset::Numbers>(path, count);
}

const Dataset::Integers& Archive::integers(const std::string& path,
                                           std::optional<std::size_t> count) const {
  return values_at<Dataset::Integers>(path, count);
}

const Dataset::Texts& Archive::texts(const std::string& path,
                                     std::optional<std::size_t> count) const {
  return values_at<Dataset::Texts>(path, count);
}

void Archive::refuse(const std::string& path) const {
  throw InputError(fmt::format(
      "{}: the result is damaged: {} is missing, or is not as derfolio writes it. Restore the "
      "file from a copy, or run the study again.",
      origin_, path));
}

}  // namespace derfolio
