#include <cmath>
#include <limits>

#include "case/face_list.hpp"
#include "case/readers.hpp"
#include "case/text_file.hpp"
#include "grid/spacing.hpp"

namespace slipline {
namespace {

std::string axis_key(Axis axis, std::string_view key) {
  return fmt::format("grid.{}.{}", name(axis), key);
}

void inline_face_file(const Communicator& comm, Settings& settings, const std::string& path,
                      const std::filesystem::path& folder) {
  if (!settings.has(path) || !settings.value(path).is(Value::Kind::text)) return;
  const std::string file = (folder / settings.text(path)).string();
  const std::string text =
      read_text_file(comm, file, settings.error(path, "cannot read " + file).what());
  Value faces = settings.value(path);
  faces.kind = Value::Kind::array;
  for (const double face : parse_face_list(text, file)) faces.items.push_back(Value::of(face));
  settings.replace(path, std::move(faces));
}

std::int64_t count_cells(const Settings& settings, Axis axis) {
  if (settings.has(axis_key(axis, "cells"))) return settings.integer(axis_key(axis, "cells"));
  if (!settings.has(axis_key(axis, "faces"))) return 1;
  return static_cast<std::int64_t>(settings.value(axis_key(axis, "faces")).items.size()) - 1;
}

std::vector<double> faces_from_map(const Settings& settings, const std::string& path,
                                   Interval range, int cells) {
  Formula formula(settings.definitions(), {settings.expression(path)}, {"s"});
  const auto map = [&](double s) {
    double result = 0;
    formula.evaluate(std::array{s}, &result);
    return result;
  };
  if (!(std::abs(map(0)) < 1e-9 && std::abs(map(1) - 1) < 1e-9)) {
    throw settings.error(path, fmt::format("must take s = 0 to 0 and s = 1 to 1, not to {:.10g} "
                                           "and {:.10g}",
                                           map(0), map(1)));
  }
  return mapped_faces(range, cells, map);
}

/// The faces, and the key to blame if they do not increase.
std::pair<std::vector<double>, std::string> read_faces(const Settings& settings, Axis axis) {
  const auto key = [&](std::string_view name) { return axis_key(axis, name); };
  if (settings.has(key("faces"))) return {settings.reals(key("faces")), key("faces")};
  const std::vector<double> ends = settings.reals(key("range"));
  const Interval range{ends[0], ends[1]};
  if (!(range.from < range.to)) {
    throw settings.error(key("range"),
                         fmt::format("must increase, and is [{}, {}]", range.from, range.to));
  }
  const int cells = static_cast<int>(settings.integer(key("cells")));
  const std::string& spacing = settings.text(key("spacing"));
  if (spacing == "geometric") {
    return {geometric_faces(range, cells, settings.real(key("ratio"))), key("ratio")};
  }
  if (spacing == "random") {
    return {random_faces(range, cells, settings.real(key("perturbation")),
                         static_cast<std::uint64_t>(settings.integer(key("seed")))),
            key("perturbation")};
  }
  if (spacing == "mapped") return {faces_from_map(settings, key("map"), range, cells), key("map")};
  return {uniform_faces(range, cells), key("range")};
}

GridAxis read_axis(const Settings& settings, Axis axis, bool periodic) {
  auto [faces, path] = read_faces(settings, axis);
  if (faces.size() < 2) throw settings.error(path, "needs at least two faces");
  for (std::size_t k = 1; k < faces.size(); ++k) {
    if (std::isnormal(faces[k] - faces[k - 1]) && faces[k] > faces[k - 1]) continue;
    throw settings.error(path, fmt::format("faces must increase, and face {} is at {} after {}", k,
                                           faces[k], faces[k - 1]));
  }
  return {std::move(faces), periodic};
}

}  // namespace

Mesh read_mesh(const Communicator& comm, Settings& settings, const std::filesystem::path& folder,
               PerAxis<bool> periodic) {
  for (const Axis axis : both_axes) {
    inline_face_file(comm, settings, axis_key(axis, "faces"), folder);
  }
  const PerAxis<std::int64_t> cells{count_cells(settings, Axis::x), count_cells(settings, Axis::y)};
  if (cells.x * cells.y > std::numeric_limits<PetscInt>::max()) {
    throw settings.error(
        "grid.x.cells",
        fmt::format("{} x {} cells are past the index range of this PETSc, {}; that needs one "
                    "built with 64-bit indices",
                    cells.x, cells.y, std::numeric_limits<PetscInt>::max()));
  }
  Mesh mesh;
  mesh.dimensions = read_dimensions(settings);
  mesh.x = read_axis(settings, Axis::x, periodic.x);
  if (mesh.dimensions == 2) mesh.y = read_axis(settings, Axis::y, periodic.y);
  return mesh;
}

}  // namespace slipline
