/// The few things that Slipline does with HDF5. A failure throws an Error on the calling rank.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace slipline::hdf5 {

/// Throws, with HDF5's own reason, if `result` is negative.
std::int64_t check(std::int64_t result);

/// A scope in which HDF5 does not print its error stack.
class QuietErrors {
 public:
  QuietErrors();
  ~QuietErrors();
  QuietErrors(const QuietErrors&) = delete;
  QuietErrors& operator=(const QuietErrors&) = delete;

 private:
  H5E_auto2_t handler_ = nullptr;
  void* data_ = nullptr;
};

/// Owns any HDF5 identifier.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  hid_t get() const { return id_; }
  /// Closing a file flushes data, and so can fail.
  void close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }
  /// Gives up the identifier without closing the object.
  void abandon() { id_ = H5I_INVALID_HID; }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// How every file is opened: with no lock of HDF5's own, which some cluster file systems refuse.
/// No file lock is needed, since the folder is locked and a file gets its name only when it is
/// whole.
Handle file_access();
/// Whether the file begins as an HDF5 file does.
bool has_signature(const std::filesystem::path& path);

void write_attribute(const Handle& object, const std::string& name, double value);
void write_attribute(const Handle& object, const std::string& name, std::int64_t value);
void write_attribute(const Handle& object, const std::string& name, const std::string& value);

std::vector<std::string> attribute_names(const Handle& object);
/// Nothing unless the attribute is a single number, or a string of variable length.
std::optional<std::variant<double, std::int64_t, std::string>> read_attribute(
    const Handle& object, const std::string& name);

/// The path of every dataset below `group`, in the order of their names.
std::vector<std::string> dataset_paths(const Handle& group);
/// Why the values of a dataset cannot be read as numbers, or nothing.
std::string obstacle(const Handle& dataset);
/// The relative spacing of the numbers that a dataset can hold; 0 for integers.
double precision(const Handle& dataset);
std::vector<std::size_t> shape(const Handle& dataset);

/// Creates a dataset of float64, or of float32 if `single`, and any missing parent groups. The
/// dataset's space is allocated and not filled.
Handle create_dataset(const Handle& file, const std::string& path, std::span<const hsize_t> shape,
                      bool single = false);

}  // namespace slipline::hdf5
