#include "io/output/hdf5.hpp"

#include <array>
#include <cmath>
#include <memory>

#include "base/error.hpp"

namespace slipline::hdf5 {
namespace {

/// The innermost message of the error stack, cut to the system's reason where it quotes one.
std::string reason() {
  std::string text = "unknown HDF5 error";
  const auto innermost = [](unsigned depth, const H5E_error2_t* error, void* result) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(result) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &text);
  constexpr std::string_view quote = "error message = '";
  if (const std::size_t at = text.find(quote); at != std::string::npos) {
    text.erase(0, at + quote.size());
    return text.substr(0, text.find('\''));
  }
  return text.substr(0, text.find('\n'));
}

void write_attribute(const Handle& object, const std::string& name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(
      H5Acreate2(object.get(), name.c_str(), type, space.get(), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute.get(), type, value));
}

/// For H5Aiterate and H5Lvisit.
template <class Info>
herr_t collect_name(hid_t /*object*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type.get(), H5T_VARIABLE));
  check(H5Tset_cset(type.get(), H5T_CSET_UTF8));
  return type;
}

}  // namespace

std::int64_t check(std::int64_t result) {
  if (result < 0) throw io_failure("{}", reason());
  return result;
}

QuietErrors::QuietErrors() {
  H5Eget_auto2(H5E_DEFAULT, &handler_, &data_);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

QuietErrors::~QuietErrors() {
  H5Eset_auto2(H5E_DEFAULT, handler_, data_);
}

Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  check(H5Pset_file_locking(access.get(), false, true));
#endif
  return access;
}

bool has_signature(const std::filesystem::path& path) {
#if H5_VERSION_GE(1, 12, 0)
  return H5Fis_accessible(path.c_str(), file_access().get()) > 0;
#else
  return H5Fis_hdf5(path.c_str()) > 0;
#endif
}

void write_attribute(const Handle& object, const std::string& name, double value) {
  write_attribute(object, name, H5T_NATIVE_DOUBLE, &value);
}

void write_attribute(const Handle& object, const std::string& name, std::int64_t value) {
  write_attribute(object, name, H5T_NATIVE_INT64, &value);
}

void write_attribute(const Handle& object, const std::string& name, const std::string& value) {
  const char* text = value.c_str();
  write_attribute(object, name, text_type().get(), &text);
}

std::vector<std::string> attribute_names(const Handle& object) {
  std::vector<std::string> names;
  check(H5Aiterate2(object.get(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_name<H5A_info_t>,
                    &names));
  return names;
}

std::optional<std::variant<double, std::int64_t, std::string>> read_attribute(
    const Handle& object, const std::string& name) {
  const Handle attribute(H5Aopen(object.get(), name.c_str(), H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute.get()));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute.get())).get()) != 1)
    return std::nullopt;
  const auto read = [&](hid_t as, auto value) {
    check(H5Aread(attribute.get(), as, &value));
    return value;
  };
  if (H5Tget_class(type.get()) == H5T_FLOAT) return read(H5T_NATIVE_DOUBLE, 0.0);
  if (H5Tget_class(type.get()) == H5T_INTEGER) return read(H5T_NATIVE_INT64, std::int64_t{});
  if (H5Tis_variable_str(type.get()) <= 0) return std::nullopt;
  const std::unique_ptr<char, herr_t (*)(void*)> text(read(type.get(), static_cast<char*>(nullptr)),
                                                      H5free_memory);
  return text ? std::string(text.get()) : std::string();
}

std::vector<std::string> dataset_paths(const Handle& group) {
  std::vector<std::string> paths;
  check(H5Lvisit(group.get(), H5_INDEX_NAME, H5_ITER_INC, collect_name<H5L_info_t>, &paths));
  std::erase_if(paths, [&](const std::string& path) {
    const hid_t object = H5Oopen(group.get(), path.c_str(), H5P_DEFAULT);  // a link may dangle
    return object < 0 || H5Iget_type(Handle(object).get()) != H5I_DATASET;
  });
  return paths;
}

std::string obstacle(const Handle& dataset) {
  const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(dataset.get())).get());
  if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM) {
    return "does not hold real numbers; write it again as float64";
  }
  const Handle layout(H5Dget_create_plist(dataset.get()));
  for (int k = 0; k < H5Pget_nfilters(layout.get()); ++k) {
    std::array<char, 64> name{};
    const auto filter = static_cast<H5Z_filter_t>(
        check(H5Pget_filter2(layout.get(), static_cast<unsigned>(k), nullptr, nullptr, nullptr,
                             name.size(), name.data(), nullptr)));
    if (H5Zfilter_avail(filter) > 0) continue;
    return fmt::format(
        "is compressed with the filter '{}' (number {}), which this HDF5 lacks; write it again "
        "with gzip, or with no compression",
        name.data(), filter);
  }
  return {};
}

double precision(const Handle& dataset) {
  const Handle type(H5Dget_type(dataset.get()));
  if (H5Tget_class(type.get()) != H5T_FLOAT) return 0;
  std::size_t mantissa = 0;
  check(H5Tget_fields(type.get(), nullptr, nullptr, nullptr, nullptr, &mantissa));
  return std::ldexp(1.0, -static_cast<int>(mantissa));
}

std::vector<std::size_t> shape(const Handle& dataset) {
  const Handle space(H5Dget_space(dataset.get()));
  std::vector<hsize_t> extents(
      static_cast<std::size_t>(check(H5Sget_simple_extent_ndims(space.get()))));
  check(H5Sget_simple_extent_dims(space.get(), extents.data(), nullptr));
  return {extents.begin(), extents.end()};
}

Handle create_dataset(const Handle& file, const std::string& path, std::span<const hsize_t> shape,
                      bool single) {
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Handle link(H5Pcreate(H5P_LINK_CREATE));
  check(H5Pset_create_intermediate_group(link.get(), 1));
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_alloc_time(layout.get(), H5D_ALLOC_TIME_EARLY));
  check(H5Pset_fill_time(layout.get(), H5D_FILL_TIME_NEVER));
  check(H5Pset_obj_track_times(layout.get(), false));
  return Handle(H5Dcreate2(file.get(), path.c_str(), single ? H5T_IEEE_F32LE : H5T_IEEE_F64LE,
                           space.get(), link.get(), layout.get(), H5P_DEFAULT));
}

}  // namespace slipline::hdf5
