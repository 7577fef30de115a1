#include "derfolio/core/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/sha.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include <random>
#include "derfolio/core/errors.hpp"
#include "derfolio/core/limits.hpp"

namespace derfolio {
namespace {

namespace fs = std::filesystem;

template <class Result>
Result checked(Result result) {
  if (result < 0) throw std::system_error(errno, std::generic_category());
  return result;
}

/// Owns an open file descriptor, so that it is closed on every path.
class Descriptor {
 public:
  Descriptor(const fs::path& path, int flags)
      : number_(checked(::open(path.c_str(), flags | O_CLOEXEC, 0666))) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { ::close(number_); }

  [[nodiscard]] int number() const { return number_; }

  void write(std::string_view bytes) const {
    while (!bytes.empty()) {
      bytes.remove_prefix(
          static_cast<std::size_t>(checked(::write(number_, bytes.data(), bytes.size()))));
    }
  }

 private:
  int number_;
};

/// Follows links, also to a file that does not exist yet.
fs::path target_of(fs::path path) {
  for (int links = 0; fs::is_symlink(fs::symlink_status(path)); ++links) {
    if (links == 40) throw std::system_error(ELOOP, std::generic_category());
    path = path.parent_path() / fs::read_symlink(path);
  }
  return path;
}

/// Other processes, also on other machines, may write to the same folder.
fs::path draft_in(const fs::path& folder) {
  std::random_device entropy;
  return folder / fmt::format("derfolio-{:08x}{:08x}.partial", entropy(), entropy());
}

void replace_file(const fs::path& path, const fs::path& draft, std::string_view bytes) {
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  fs::create_directories(folder);
  {
    const Descriptor file(draft, O_WRONLY | O_CREAT | O_EXCL);
    file.write(bytes);
    checked(::fsync(file.number()));
  }
  fs::rename(draft, path);
  // Some file systems cannot sync a folder. The file is in place either way.
  ::fsync(Descriptor(folder, O_RDONLY).number());
}

}  // namespace

std::string read_file(const fs::path& path, std::size_t max_bytes) {
  const auto refuse_above_limit = [&](std::uintmax_t size) {
    if (size <= max_bytes) return;
    throw InputError(fmt::format("{}: the file is larger than the limit of {} MiB for its kind.",
                                 path.string(), max_bytes / limits::mebibyte));
  };
  try {
    std::string bytes;
    if (fs::is_regular_file(path)) {
      refuse_above_limit(fs::file_size(path));
      bytes.reserve(fs::file_size(path));
    }
    const Descriptor file(path, O_RDONLY);
    std::array<char, 65'536> block{};
    while (const auto count = checked(::read(file.number(), block.data(), block.size()))) {
      bytes.append(block.data(), static_cast<std::size_t>(count));
      refuse_above_limit(bytes.size());
    }
    return bytes;
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("{}: cannot read the file: {}. Check the path.", path.string(),
                                 error.code().message()));
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  fs::path draft;
  try {
    if (fs::is_other(path)) {
      Descriptor(path, O_WRONLY).write(bytes);  // A rename would destroy a pipe or a device.
    } else {
      const fs::path target = target_of(path);
      draft = draft_in(target.parent_path());
      replace_file(target, draft, bytes);
    }
  } catch (const std::system_error& error) {
    std::error_code ignored;
    fs::remove(draft, ignored);
    throw RunError(fmt::format(
        "{}: cannot write the file: {}. Make room or choose another place; what the file held "
        "before is kept.",
        path.string(), error.code().message()));
  }
}

void check_can_write(const fs::path& path) {
  fs::path folder = path.parent_path();
  try {
    std::error_code ignored;
    if (fs::is_other(path, ignored)) return;
    folder = fs::absolute(path).parent_path();
    if (fs::is_directory(folder, ignored)) folder = fs::absolute(target_of(path)).parent_path();
    while (!fs::exists(folder, ignored) && folder.has_relative_path())
      folder = folder.parent_path();
    const fs::path draft = draft_in(folder);
    const Descriptor file(draft, O_WRONLY | O_CREAT | O_EXCL);
    fs::remove(draft);
    file.write("?");
  } catch (const std::system_error& error) {
    throw InputError(fmt::format(
        "{}: {} is no folder that can be written to under this name: {}. Choose another.",
        path.string(), folder.string(), error.code().message()));
  }
}

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace derfolio
