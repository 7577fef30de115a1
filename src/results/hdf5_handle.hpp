#pragma once

#include <hdf5.h>

#include <mutex>
#include <stdexcept>

namespace derfolio {

/// A failed call into the HDF5 library. The reader and the writer say what that means.
class Hdf5Failure : public std::runtime_error {
 public:
  Hdf5Failure() : std::runtime_error("the HDF5 library reports an error") {}
};

template <class Status>
Status hdf5_checked(Status status) {
  if (status < 0) throw Hdf5Failure();
  return status;
}

/// Owns an HDF5 identifier of any kind.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id) : id_(hdf5_checked(id)) {}
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;
  ~Hdf5Handle() { H5Idec_ref(id_); }

  hid_t operator*() const { return id_; }

 private:
  hid_t id_;
};

/// Not every build of the library is safe in threads. This also stops it from printing its errors.
[[nodiscard]] inline std::unique_lock<std::mutex> lock_hdf5() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

}  // namespace derfolio
