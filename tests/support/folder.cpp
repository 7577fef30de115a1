#include "support/folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdlib>
#include <fstream>

#include "derfolio/core/errors.hpp"

namespace derfolio::test {

Folder::Folder() {
  std::string name = std::filesystem::temp_directory_path() / "derfolio-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw RunError("cannot make a temporary folder");
  path_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void Folder::write(const std::string& name, const std::string& content) const {
  std::ofstream(path_ / name, std::ios::binary) << content;
}

Study Folder::study(const std::string& text, const std::vector<std::string>& overrides) const {
  write("study.toml", text);
  return load_study(path_ / "study.toml", overrides);
}

std::string by_hour(const std::vector<double>& first, double rest) {
  std::vector<double> values = first;
  values.resize(24, rest);
  return fmt::format("[{}]", fmt::join(values, ", "));
}

Study validation_case(const std::string& name, const std::vector<std::string>& overrides) {
  return load_study(source_folder / "tests/cases" / name / "study.toml", overrides);
}

void expect_refusal(const std::function<void()>& action, const std::vector<std::string>& parts) {
  try {
    action();
    ADD_FAILURE() << "accepted, but expected an error with " << parts.front();
  } catch (const InputError& error) {
    for (const std::string& part : parts) EXPECT_THAT(error.what(), testing::HasSubstr(part));
  }
}

}  // namespace derfolio::test
