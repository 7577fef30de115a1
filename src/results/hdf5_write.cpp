// The file is built in memory and then written as one block. So a full disk is met by our own
// code, and not by the HDF5 library, which cannot close a file after a failed write.
// Every dataset carries a checksum, so damage is found when the file is read.
#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/errors.hpp"
#include "derfolio/core/files.hpp"
#include "derfolio/core/version.hpp"
#include "derfolio/results/archive.hpp"
#include "results/hdf5_handle.hpp"

namespace derfolio {
namespace {

void write_attribute(hid_t owner, const char* name, hid_t type, const void* value) {
  const Hdf5Handle space(H5Screate(H5S_SCALAR));
  const Hdf5Handle attribute(H5Acreate2(owner, name, type, *space, H5P_DEFAULT, H5P_DEFAULT));
  hdf5_checked(H5Awrite(*attribute, type, value));
}

hid_t make_text_type(std::size_t size) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, size);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

void write_text_attribute(hid_t owner, const char* name, const std::string& text) {
  const char* letters = text.c_str();
  write_attribute(owner, name, *Hdf5Handle(make_text_type(H5T_VARIABLE)), &letters);
}

void choose_layout(hid_t properties, std::vector<hsize_t> shape, std::size_t bytes) {
  constexpr std::size_t fits_the_header = 16'384;
  constexpr std::size_t chunk_bytes = 1'048'576;
  H5Pset_obj_track_times(properties, false);  // Equal results make equal files.
  if (bytes == 0) return;
  if (bytes <= fits_the_header) {
    H5Pset_layout(properties, H5D_COMPACT);
  } else if (!shape.empty()) {
    hsize_t& longest = *std::ranges::max_element(shape);
    longest = std::max<hsize_t>(1, longest / (bytes / chunk_bytes + 1));
    H5Pset_chunk(properties, static_cast<int>(shape.size()), shape.data());
    H5Pset_shuffle(properties);
    H5Pset_deflate(properties, 1);
    H5Pset_fletcher32(properties);
  }
}

void make_groups(hid_t file, const std::string& path) {
  const Hdf5Handle properties(H5Pcreate(H5P_GROUP_CREATE));
  H5Pset_obj_track_times(*properties, false);
  for (auto end = path.find('/', 1); end != std::string::npos; end = path.find('/', end + 1)) {
    const std::string group = path.substr(0, end);
    if (hdf5_checked(H5Lexists(file, group.c_str(), H5P_DEFAULT)) > 0) continue;
    const Hdf5Handle made(H5Gcreate2(file, group.c_str(), H5P_DEFAULT, *properties, H5P_DEFAULT));
  }
}

/// Writes one dataset into an HDF5 file, whatever the type of its values.
struct DatasetWriter {
  hid_t file;
  const std::string& path;
  const Dataset& dataset;

  void operator()(const Dataset::Numbers& values) const {
    write(H5T_NATIVE_DOUBLE, values.data(), values.size());
  }
  void operator()(const Dataset::Integers& values) const {
    write(H5T_NATIVE_INT64, values.data(), values.size());
  }
  // Of fixed width, since the heap that holds strings of variable length has no checksum.
  void operator()(const Dataset::Texts& texts) const {
    std::size_t width = 1;
    for (const std::string& text : texts) width = std::max(width, text.size() + 1);
    std::string block(width * texts.size(), '\0');
    for (std::size_t i = 0; i < texts.size(); ++i) texts[i].copy(&block[i * width], width);
    write(*Hdf5Handle(make_text_type(width)), block.data(), texts.size());
  }

  void write(hid_t type, const void* values, std::size_t count) const {
    const std::vector<hsize_t> shape(dataset.shape.begin(), dataset.shape.end());
    const Hdf5Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    make_groups(file, path);
    const Hdf5Handle properties(H5Pcreate(H5P_DATASET_CREATE));
    choose_layout(*properties, shape, count * H5Tget_size(type));
    const Hdf5Handle made(
        H5Dcreate2(file, path.c_str(), type, *space, H5P_DEFAULT, *properties, H5P_DEFAULT));
    if (count > 0) hdf5_checked(H5Dwrite(*made, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    write_text_attribute(*made, "unit", dataset.unit);
    if (count > 0 && H5Pget_layout(*properties) == H5D_CONTIGUOUS) {
      // A long single text has no chunks, which would carry the checksum.
      const std::string digest = sha256({static_cast<const char*>(values), H5Tget_size(type)});
      write_attribute(*made, "sha256", *Hdf5Handle(make_text_type(digest.size() + 1)),
                      digest.c_str());
    }
  }
};

/// Makes the in-memory driver keep the file in `image`, where it outlasts the closing.
/// `H5Fget_file_image` would be simpler, but up to HDF5 1.14.3 its copy has a wrong checksum.
void keep_file_in(hid_t access, std::string& image) {
  using Operation = H5FD_file_image_op_t;
  H5FD_file_image_callbacks_t callbacks{};
  callbacks.udata = &image;
  callbacks.udata_copy = [](void* data) { return data; };
  callbacks.udata_free = [](void*) { return herr_t{0}; };
  callbacks.image_free = [](void*, Operation, void*) { return herr_t{0}; };
  callbacks.image_realloc = [](void*, std::size_t size, Operation, void* data) -> void* {
    try {
      static_cast<std::string*>(data)->resize(size);
      return static_cast<std::string*>(data)->data();
    } catch (const std::bad_alloc&) {
      return nullptr;
    }
  };
  H5Pset_fapl_core(access, 4096, false);
  hdf5_checked(H5Pset_file_image_callbacks(access, &callbacks));
}

void build_image(const Archive& archive, std::string& image) {
  const auto lock = lock_hdf5();
  const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
  keep_file_in(*access, image);
  H5Pset_libver_bounds(*access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  const Hdf5Handle creation(H5Pcreate(H5P_FILE_CREATE));
  H5Pset_obj_track_times(*creation, false);
  const Hdf5Handle file(H5Fcreate("derfolio result in memory", H5F_ACC_TRUNC, *creation, *access));

  write_attribute(*file, "format_version", H5T_NATIVE_INT, &format_version);
  write_text_attribute(*file, "program", "derfolio");
  write_text_attribute(*file, "program_version", std::string(version()));
  for (const auto& [path, dataset] : archive.datasets()) {
    std::visit(DatasetWriter{*file, path, dataset}, dataset.values);
  }
  hdf5_checked(H5Fflush(*file, H5F_SCOPE_GLOBAL));
}

}  // namespace

void write_hdf5(const Archive& archive, const std::filesystem::path& path) {
  try {
    std::string image;
    build_image(archive, image);
    write_file(path, image);
  } catch (const Hdf5Failure& failure) {
    throw RunError(fmt::format("{}: cannot build the result: {}. Memory may have run out.",
                               path.string(), failure.what()));
  }
}

}  // namespace derfolio
