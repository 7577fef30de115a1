#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/errors.hpp"
#include "derfolio/core/files.hpp"
#include "derfolio/core/limits.hpp"
#include "derfolio/results/archive.hpp"
#include "results/hdf5_handle.hpp"

namespace derfolio {
namespace {

/// The paths of all hard links. Soft and external ones could lead anywhere, and are not followed.
std::vector<std::string> linked_paths(hid_t file) {
  std::vector<std::string> paths;
  const auto collect = [](hid_t, const char* name, const H5L_info_t* link, void* found) {
    if (link->type == H5L_TYPE_HARD) {
      static_cast<std::vector<std::string>*>(found)->push_back(std::string("/") + name);
    }
    return herr_t{0};
  };
  // In any other order, HDF5 1.10 crashes on a damaged group.
  hdf5_checked(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, collect, &paths));
  return paths;
}

template <class Values>
Values read_block(hid_t dataset, hid_t type, std::size_t size) {
  Values values(size, 0);
  if (size > 0) hdf5_checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

bool needs_unknown_filter(hid_t dataset) {
  const Hdf5Handle properties(H5Dget_create_plist(dataset));
  for (int i = 0; i < H5Pget_nfilters(*properties); ++i) {
    const auto filter = H5Pget_filter2(*properties, static_cast<unsigned>(i), nullptr, nullptr,
                                       nullptr, 0, nullptr, nullptr);
    if (H5Zfilter_avail(filter) <= 0) return true;
  }
  return false;
}

void check_digest(hid_t dataset, std::string_view bytes) {
  if (hdf5_checked(H5Aexists(dataset, "sha256")) == 0) return;
  const Hdf5Handle attribute(H5Aopen(dataset, "sha256", H5P_DEFAULT));
  const Hdf5Handle type(H5Aget_type(*attribute));
  const std::string own = sha256(bytes);
  std::string stored(own.size() + 1, '\0');
  if (H5Aget_storage_size(*attribute) != stored.size() || H5Tget_size(*type) != stored.size())
    throw Hdf5Failure();
  hdf5_checked(H5Aread(*attribute, *type, stored.data()));
  if (!stored.starts_with(own)) throw Hdf5Failure();
}

/// Empty for a kind of data that derfolio does not write, which a user may have added.
std::optional<Dataset> read_dataset(hid_t dataset, std::size_t& bytes_allowed) {
  if (needs_unknown_filter(dataset)) return {};
  const Hdf5Handle type(H5Dget_type(dataset));
  const Hdf5Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> shape(
      static_cast<std::size_t>(hdf5_checked(H5Sget_simple_extent_ndims(*space))));
  hdf5_checked(H5Sget_simple_extent_dims(*space, shape.data(), nullptr));
  const auto count = static_cast<std::size_t>(hdf5_checked(H5Sget_simple_extent_npoints(*space)));
  const std::size_t width = H5Tget_size(*type);
  const std::size_t in_memory = std::max(width, sizeof(double));
  if (count > bytes_allowed / in_memory) throw Hdf5Failure();
  bytes_allowed -= count * in_memory;

  Dataset result{.shape = {shape.begin(), shape.end()}};
  const H5T_class_t kind = H5Tget_class(*type);
  if (kind == H5T_FLOAT) {
    result.values = read_block<Dataset::Numbers>(dataset, H5T_NATIVE_DOUBLE, count);
  } else if (kind == H5T_INTEGER) {
    result.values = read_block<Dataset::Integers>(dataset, H5T_NATIVE_INT64, count);
  } else if (kind == H5T_STRING && H5Tis_variable_str(*type) == 0) {
    const auto block = read_block<std::string>(dataset, *type, count * width);
    check_digest(dataset, block);
    Dataset::Texts texts;
    for (std::size_t i = 0; i < count; ++i) {
      const auto padded = std::string_view(block).substr(i * width, width);
      texts.emplace_back(padded.substr(0, padded.find('\0')));
    }
    result.values = std::move(texts);
  } else {
    return {};
  }
  return result;
}

void check_version(hid_t file, const std::string& name) {
  if (hdf5_checked(H5Aexists(file, "format_version")) == 0 ||
      hdf5_checked(H5Aexists(file, "program")) == 0) {
    throw InputError(name + ": this HDF5 file is no derfolio result. Name a file that -o wrote.");
  }
  const Hdf5Handle attribute(H5Aopen(file, "format_version", H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(*Hdf5Handle(H5Aget_space(*attribute))) != 1) throw Hdf5Failure();
  int found = 0;
  hdf5_checked(H5Aread(*attribute, H5T_NATIVE_INT, &found));
  if (found < 1) throw Hdf5Failure();
  if (found > format_version) {
    throw InputError(fmt::format(
        "{}: the result has format version {}, which is newer than this program's {}. Update "
        "derfolio.",
        name, found, format_version));
  }
}

}  // namespace

Archive read_hdf5(const std::filesystem::path& path) {
  const std::string name = path.string();
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) {
    throw InputError(name + ": there is no such file. Check the path.");
  }
  const auto lock = lock_hdf5();
  if (H5Fis_hdf5(path.c_str()) <= 0) {
    throw InputError(name +
                     ": this is no HDF5 file, or it cannot be read. Name a file that -o wrote.");
  }
  try {
    // A result is replaced by renaming, so a lock guards nothing, and some file systems have none.
    const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
    H5Pset_file_locking(*access, false, true);
    const Hdf5Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, *access));
    check_version(*file, name);
    // Deflate packs at most about 1000 to 1, so a file that claims more does not hold it.
    std::size_t bytes_allowed = 1100 * std::filesystem::file_size(path) + limits::mebibyte;
    Archive archive(name);
    for (const std::string& link : linked_paths(*file)) {
      const Hdf5Handle object(H5Oopen(*file, link.c_str(), H5P_DEFAULT));
      if (H5Iget_type(*object) != H5I_DATASET) continue;
      if (auto dataset = read_dataset(*object, bytes_allowed))
        archive.put(link, *std::move(dataset));
    }
    return archive;
  } catch (const Hdf5Failure&) {
    throw InputError(
        name +
        ": the file is damaged or cut short, or another program is writing it. Restore "
        "it from a copy, or run the study again.");
  }
}

}  // namespace derfolio
