#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace derfolio {

/// A file that a study was read from.
struct InputFile {
  std::string name;  ///< As the study spells it.
  std::string sha256;

  bool operator==(const InputFile&) const = default;
};

/// A file that is yet to be written.
struct TextFile {
  std::string name;
  std::string content;
};

/// Throws `InputError` if the file cannot be read or holds more than `max_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t max_bytes);

/// Writes a new file, syncs it and renames it, so that `path` is always whole: old or new.
/// Makes missing folders. Throws `RunError`.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Tries a draft where `write_file` would put one, and leaves nothing. Throws `InputError`.
void check_can_write(const std::filesystem::path& path);

std::string sha256(std::string_view bytes);

}  // namespace derfolio
