#include "core/error.hpp"
#include "output/grid_file.hpp"
#include "output/hdf5.hpp"

namespace slipline {

GridFileHeader read_header(const std::filesystem::path& path) {
  using hdf5::check;
  using hdf5::Handle;
  const hdf5::Silence silence;
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  const auto exists = [&](const char* name) {
    return H5Lexists(file.get(), name, H5P_DEFAULT) > 0;
  };
  GridFileHeader header;
  for (const std::string& name : hdf5::attribute_names(file)) {
    if (auto value = hdf5::read_attribute(file, name)) header.attributes[name] = *value;
  }
  for (const Axis axis : both_axes) {
    if (!exists(name(axis))) continue;
    const Handle dataset(H5Dopen2(file.get(), name(axis), H5P_DEFAULT));
    const std::vector<std::size_t> shape = hdf5::shape(dataset);
    if (shape.size() != 1 || shape[0] > (1U << 27U)) continue;
    header.faces[axis].resize(shape[0]);
    check(H5Dread(dataset.get(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                  header.faces[axis].data()));
  }
  if (exists("fields")) {
    const Handle group(H5Gopen2(file.get(), "fields", H5P_DEFAULT));
    for (const std::string& name : hdf5::member_names(group)) {
      header.fields[name] = hdf5::shape(Handle(H5Dopen2(group.get(), name.c_str(), H5P_DEFAULT)));
    }
  }
  return header;
}

std::string GridFileHeader::compare_faces(const Mesh& mesh) const {
  for (const Axis axis : both_axes) {
    const std::vector<double>& theirs = faces[axis];
    const std::vector<double>& ours = mesh[axis].faces();
    if (theirs.empty()) continue;
    if (theirs.size() != ours.size()) {
      return fmt::format("grid.{} has {} cells there, and {} in the case", name(axis),
                         theirs.size() - 1, ours.size() - 1);
    }
    // From the far end, which tells most about a changed range. Other machines may round a map
    // differently.
    for (std::size_t k = ours.size(); k-- > 0;) {
      if (abs(theirs[k] - ours[k]) <= 1e-12 * (abs(ours[k]) + mesh[axis].length())) continue;
      return fmt::format("face {} of grid.{} is at {} there, and at {} in the case", k, name(axis),
                         theirs[k], ours[k]);
    }
  }
  return {};
}

}  // namespace slipline
