#include <cmath>
#include <limits>

#include "io/case/face_list.hpp"
#include "io/case/readers.hpp"
#include "io/case/text_file.hpp"
#include "mesh/spacing.hpp"

namespace slipline {
namespace {

std::string axis_key(Axis axis, std::string_view key) {
  return fmt::format("grid.{}.{}", name(axis), key);
}

void inline_face_file(const Communicator& comm, Settings& settings, const std::string& path,
                      const std::filesystem::path& folder, Names& notices) {
  if (!settings.has(path) || !settings.value(path).is(Value::Kind::text)) return;
  const std::string file = (folder / settings.text(path)).string();
  const std::string text =
      read_text_file(comm, file, settings.notice(path, "cannot read " + file), notices);
  Value faces = settings.value(path);
  faces.kind = Value::Kind::array;
  for (const double face : parse_face_list(text, file)) faces.items.push_back(Value::of(face));
  settings.replace(path, std::move(faces));
}

Interval read_interval(const Settings& settings, const std::string& path) {
  const std::vector<double> ends = settings.reals(path);
  if (!(ends[0] < ends[1]))
    throw settings.error(path, fmt::format("must increase, and is [{}, {}]", ends[0], ends[1]));
  return {ends[0], ends[1]};
}

std::vector<double> faces_round_a_core(const Settings& settings, Axis axis) {
  const auto key = [&](std::string_view name) { return axis_key(axis, name); };
  const Interval range = read_interval(settings, key("range"));
  const Interval core = read_interval(settings, key("core"));
  if (core.from < range.from || core.to > range.to)
    throw settings.error(key("core"),
                         fmt::format("must lie within the range [{}, {}]", range.from, range.to));
  if (settings.real(key("ratio")) < 1)
    throw settings.error(key("ratio"), "must be at least 1, since cells grow away from a core");
  std::vector<double> faces =
      core_faces(range, core, settings.real(key("width")), settings.real(key("ratio")), 1e8);
  if (faces.empty()) throw settings.error(key("width"), "gives more than 1e8 cells");
  return faces;
}

std::int64_t count_cells(const Settings& settings, Axis axis) {
  if (settings.has(axis_key(axis, "core")))
    return std::ssize(faces_round_a_core(settings, axis)) - 1;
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

/// The key that sets the widths.
std::string spacing_key(const Settings& settings, Axis axis) {
  for (const char* key : {"faces", "width", "ratio", "perturbation", "map"}) {
    if (settings.has(axis_key(axis, key))) return axis_key(axis, key);
  }
  return axis_key(axis, "range");
}

std::vector<double> read_faces(const Settings& settings, Axis axis) {
  const auto key = [&](std::string_view name) { return axis_key(axis, name); };
  if (settings.has(key("faces"))) return settings.reals(key("faces"));
  if (settings.has(key("core"))) return faces_round_a_core(settings, axis);
  const Interval range = read_interval(settings, key("range"));
  const int cells = static_cast<int>(settings.integer(key("cells")));
  const std::string& spacing = settings.text(key("spacing"));
  if (spacing == "geometric") return geometric_faces(range, cells, settings.real(key("ratio")));
  if (spacing == "random") {
    return random_faces(range, cells, settings.real(key("perturbation")),
                        static_cast<std::uint64_t>(settings.integer(key("seed"))));
  }
  if (spacing == "mapped") return faces_from_map(settings, key("map"), range, cells);
  return uniform_faces(range, cells);
}

GridAxis read_axis(const Settings& settings, Axis axis) {
  std::vector<double> faces = read_faces(settings, axis);
  const std::string path = spacing_key(settings, axis);
  if (faces.size() < 2) throw settings.error(path, "needs at least two faces");
  const bool listed = settings.has(axis_key(axis, "faces"));  // else equal ones come of rounding
  for (std::size_t k = 1; k < faces.size(); ++k) {
    const double width = faces[k] - faces[k - 1];
    if (std::isfinite(width) && (width > 0 || (width == 0 && !listed))) continue;
    throw settings.error(path, fmt::format("faces must increase, and face {} is at {} after {}", k,
                                           faces[k], faces[k - 1]));
  }
  // A narrower cell is a few roundings of a position wide, or its step is that much of the time in
  // which a wave crosses the domain.
  GridAxis cells(std::move(faces), false);
  const double scale = max(cells.length(), max(abs(cells.face(0)), abs(cells.face(cells.cells()))));
  const double least = max(16 * std::numeric_limits<double>::epsilon() * scale, tiny);
  if (cells.narrowest() < least) {
    throw width_error(settings, axis, cells,
                      fmt::format("double precision cannot carry one below {:.3g} here", least));
  }
  return cells;
}

}  // namespace

Error width_error(const Settings& settings, Axis axis, const GridAxis& cells,
                  std::string_view why) {
  return settings.error(spacing_key(settings, axis),
                        fmt::format("gives widths from {:.3g} to {:.3g}; {}", cells.narrowest(),
                                    cells.widest(), why));
}

Mesh read_mesh(const Communicator& comm, Settings& settings, const std::filesystem::path& folder,
               Names& notices) {
  for (const Axis axis : both_axes) {
    inline_face_file(comm, settings, axis_key(axis, "faces"), folder, notices);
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
  mesh.x = read_axis(settings, Axis::x);
  if (mesh.dimensions == 2) mesh.y = read_axis(settings, Axis::y);
  return mesh;
}

}  // namespace slipline
