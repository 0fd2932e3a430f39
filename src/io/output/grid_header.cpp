#include <fstream>

#include "base/error.hpp"
#include "io/output/grid_file.hpp"
#include "io/output/hdf5.hpp"

namespace slipline {

namespace {

/// HDF5 itself would only say that it finds no signature.
void refuse_other_formats(const std::filesystem::path& path) {
  std::ifstream stream(path, std::ios::binary);
  std::string start(8, ' ');
  if (!stream.read(start.data(), 1) || hdf5::has_signature(path)) return;
  stream.read(start.data() + 1, 7);
  const char* kind = start.starts_with("\x93NUMPY") ? "a NumPy .npy file, and "
                     : start.starts_with("PK")      ? "a NumPy .npz or another zip file, and "
                     : start.starts_with("MATLAB")  ? "a MATLAB file, and "
                                                    : "";
  throw bad_input(
      "it is {}not HDF5; write each field with h5py, as in h5py.File('start.h5', "
      "'a')['fields/rho'] = rho",
      kind);
}

}  // namespace

GridFileHeader read_header(const std::filesystem::path& path) {
  using hdf5::check;
  using hdf5::Handle;
  const hdf5::QuietErrors quiet;
  refuse_other_formats(path);
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access().get()));
  GridFileHeader header;
  for (const std::string& name : hdf5::attribute_names(file)) {
    if (auto value = hdf5::read_attribute(file, name)) header.attributes[name] = *value;
  }
  Names paths = hdf5::dataset_paths(file);
  std::erase_if(paths, [](const std::string& inner) { return inner.starts_with("fields/"); });
  for (const std::string& inner : paths) {
    const Handle dataset(H5Dopen2(file.get(), inner.c_str(), H5P_DEFAULT));
    const std::vector<std::size_t> shape = hdf5::shape(dataset);
    if ((inner != "x" && inner != "y") || shape.size() != 1 || shape[0] > (1U << 27U)) {
      header.others.push_back("/" + inner);
      continue;
    }
    if (const std::string obstacle = hdf5::obstacle(dataset); !obstacle.empty()) {
      throw bad_input("/{} {}", inner, obstacle);
    }
    const Axis axis = inner == "x" ? Axis::x : Axis::y;
    header.face_precision[axis] = hdf5::precision(dataset);
    header.faces[axis].resize(shape[0]);
    check(H5Dread(dataset.get(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                  header.faces[axis].data()));
  }
  if (H5Lexists(file.get(), "fields", H5P_DEFAULT) > 0) {  // it may be a link to another group
    const Handle group(H5Gopen2(file.get(), "fields", H5P_DEFAULT));
    for (const std::string& name : hdf5::dataset_paths(group)) {
      const Handle dataset(H5Dopen2(group.get(), name.c_str(), H5P_DEFAULT));
      header.fields[name] = {
          hdf5::shape(dataset), hdf5::obstacle(dataset),
          hdf5::precision(dataset) > 1e-10 ? Precision::single : Precision::full};
    }
  }
  return header;
}

std::vector<double> read_window(const std::filesystem::path& path, const std::string& name,
                                const Box& cells) {
  using hdf5::Handle;
  const hdf5::QuietErrors quiet;
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access().get()));
  const Handle dataset(H5Dopen2(file.get(), name.c_str(), H5P_DEFAULT));
  const Handle in_file(H5Dget_space(dataset.get()));
  const std::array start{static_cast<hsize_t>(cells.y.begin), static_cast<hsize_t>(cells.x.begin)};
  const std::array count{static_cast<hsize_t>(cells.y.size()),
                         static_cast<hsize_t>(cells.x.size())};
  const std::size_t skipped = hdf5::shape(dataset).size() == 1 ? 1 : 0;
  hdf5::check(H5Sselect_hyperslab(in_file.get(), H5S_SELECT_SET, &start.at(skipped), nullptr,
                                  &count.at(skipped), nullptr));
  const Handle in_memory(H5Screate_simple(2, count.data(), nullptr));
  std::vector<double> values(count[0] * count[1]);
  hdf5::check(H5Dread(dataset.get(), H5T_NATIVE_DOUBLE, in_memory.get(), in_file.get(), H5P_DEFAULT,
                      values.data()));
  return values;
}

NamedArrays read_arrays(const std::filesystem::path& path, const std::string& group) {
  using hdf5::Handle;
  const hdf5::QuietErrors quiet;
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access().get()));
  NamedArrays arrays;
  if (H5Lexists(file.get(), group.c_str(), H5P_DEFAULT) <= 0) return arrays;
  const Handle parent(H5Gopen2(file.get(), group.c_str(), H5P_DEFAULT));
  for (const std::string& name : hdf5::dataset_paths(parent)) {
    const Handle dataset(H5Dopen2(parent.get(), name.c_str(), H5P_DEFAULT));
    const std::vector<std::size_t> shape = hdf5::shape(dataset);
    if (shape.size() != 1) continue;
    std::vector<double>& values = arrays[name] = std::vector<double>(shape[0]);
    hdf5::check(
        H5Dread(dataset.get(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  }
  return arrays;
}

std::string GridFileHeader::text(const std::string& name) const {
  const auto found = attributes.find(name);
  const auto* held = found != attributes.end() ? std::get_if<std::string>(&found->second) : nullptr;
  return held != nullptr ? *held : "";
}

std::string GridFileHeader::compare_faces(const Mesh& mesh) const {
  for (const Axis axis : both_axes) {
    const std::vector<double>& theirs = faces[axis];
    const std::vector<double>& ours = mesh[axis].faces();
    if (theirs.empty()) continue;
    if (theirs.size() != ours.size()) {
      return fmt::format("grid.{} has {} cells there, and {} in the case", name(axis),
                         theirs.size() - 1, ours.size() - 1) +
             (theirs.size() + 1 == ours.size()
                  ? fmt::format("; /{} must hold the faces, not the centres", name(axis))
                  : "");
    }
    // From the far end, which tells most about a changed range. Other machines may round a map
    // differently, and a file may hold fewer digits.
    const double rounding = max(1e-12, 2 * face_precision[axis]);
    for (std::size_t k = ours.size(); k-- > 0;) {
      if (abs(theirs[k] - ours[k]) <= rounding * (abs(ours[k]) + mesh[axis].length())) continue;
      return fmt::format("face {} of grid.{} is at {} there, and at {} in the case", k, name(axis),
                         theirs[k], ours[k]);
    }
  }
  return {};
}

}  // namespace slipline
