// The tables `[bodies.NAME]`.
#include "base/golden.hpp"
#include "expr/interval.hpp"
#include "io/case/covered_sides.hpp"
#include "io/case/outline_file.hpp"
#include "io/case/read_motion.hpp"
#include "io/case/readers.hpp"
#include "io/case/text_file.hpp"
#include "mesh/bodies/cutting.hpp"
#include "physics/boundaries/surfaces.hpp"
#include "physics/boundaries/types.hpp"
#include "physics/typed/typed_law.hpp"

namespace slipline {
namespace {

/// The points take the place of a file's path in `settings`.
Outline read_outline(const Communicator& comm, Settings& settings, const std::string& path,
                     const std::filesystem::path& folder, Names& notices) {
  if (settings.value(path).is(Value::Kind::text)) {
    const std::string file = (folder / settings.text(path)).string();
    const std::string text =
        read_text_file(comm, file, settings.notice(path, "cannot read " + file), notices);
    Value points = settings.value(path);
    points.kind = Value::Kind::array;
    for (const Point point : parse_outline(text, file)) {
      Value& pair = points.items.emplace_back();
      pair.kind = Value::Kind::array;
      pair.items = {Value::of(point.x), Value::of(point.y)};
    }
    settings.replace(path, std::move(points));
  }
  Outline outline = settings.points(path);
  if (const std::string fault = tidy_outline(outline); !fault.empty())
    throw settings.error(path, fault);
  return outline;
}

/// A quarter turn is exact.
Placement placement_of(double scale, const RigidVector& pose) {
  Placement placement = Placement::of(pose);
  placement.scale = scale;
  if (abs(placement.turn.x * placement.turn.y) < 1e-15)
    placement.turn = {std::round(placement.turn.x), std::round(placement.turn.y)};
  return placement;
}

Shape read_shape(const Communicator& comm, Settings& settings, const std::string& table,
                 const Placement& placement, const std::filesystem::path& folder,
                 Problem& problem) {
  if (settings.has(table + ".where") == settings.has(table + ".outline"))
    throw settings.error(table, "needs either where or outline, and not both");
  if (settings.has(table + ".outline"))
    return Shape(read_outline(comm, settings, table + ".outline", folder, problem.notices),
                 placement);
  const PointFunction where =
      compile_points(settings.definitions(), problem.mesh, {settings.expression(table + ".where")});
  if (where.unsteady)
    throw settings.error(table + ".where",
                         "reads t, and a body is rigid; shift and rotate move it");
  const auto cover =
      [program =
           compile_cells(settings.definitions(), {settings.expression(table + ".where")}).program,
       widths = ValueRange{0, max(problem.mesh.x.widest(), problem.mesh.y.widest())},
       room = std::vector<ValueRange>()](const Rectangle& box) mutable {
        const std::array<ValueRange, 5> variables{
            {{box.low.x, box.high.x}, {box.low.y, box.high.y}, {0, 0}, widths, widths}};
        const ValueRange value = bounds_of(program, variables, room);
        return value.is_zero()                              ? Cover::none
               : value.is_never_zero() && !value.may_be_nan ? Cover::all
                                                            : Cover::unknown;
      };
  return {where, cover, placement};
}

std::shared_ptr<const BoundaryCondition> read_surface(const Settings& settings,
                                                      const std::string& table, Problem& problem) {
  Value wall;
  Names keys{"type", "u", "v", "T"};
  for (const BoundaryType& type : boundary_table()) {
    if (type.is_wall) std::ranges::copy(names_of(type.parameters), std::back_inserter(keys));
  }
  keys.insert(keys.end(), problem.scalars.begin(), problem.scalars.end());
  for (const std::string& key : keys) {
    const std::string path = fmt::format("{}.{}", table, key);
    if (!settings.has(path) || wall.find(key) != nullptr) continue;
    wall.items.emplace_back(settings.value(path)).name = key;
    wall.origin = wall.items.back().origin;
  }
  const bool is_viscous =
      problem.entry.has(Feature::no_slip) && problem.physics.diffusivities.is_viscous();
  if (wall.find("type") == nullptr)
    wall.items.emplace_back(Value::of(is_viscous ? "no_slip" : "wall")).name = "type";
  return std::make_shared<BoundaryCondition>(read_segment(settings, problem, table, {}, wall));
}

/// A curved surface is made of straight pieces, so some of its velocity is bound to cross them.
void check_sliding(const Settings& settings, const Problem& problem) {
  const Mesh& mesh = problem.mesh;
  const std::ptrdiff_t first = problem.system->has_density() ? 1 : 0;
  std::vector<double> speeds(mesh.cuts->bodies().size());
  std::vector<double> across(speeds.size());
  mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
    const BoundaryCondition& surface = condition_on(mesh, wall);
    for (int k = 0; surface.values && k < (surface.values.unsteady ? 16 : 1); ++k) {
      const double time = golden_share(k) * problem.time.end;
      const BoundaryValues values =
          values_at(surface, center_of(mesh, cut.cell) + wall.middle(), time);
      const Point velocity{values[first], values[first + 1]};
      speeds[wall.body] += norm(velocity) * wall.length();
      across[wall.body] += abs(dot(velocity, wall.normal())) * wall.length();
    }
  });
  for (std::size_t body = 0; body < speeds.size(); ++body) {
    if (across[body] <= 0.15 * speeds[body]) continue;
    throw settings.error("bodies." + mesh.cuts->bodies()[body].name,
                         "its surface can only slide along itself, and its u and v would cross it; "
                         "blowing lets fluid through");
  }
}

double scale_of(const Settings& settings, const std::string& table, const Problem& problem) {
  return settings.has(table + ".scale") && !contains(problem.scalars, "scale")
             ? settings.real(table + ".scale")
             : 1;
}

/// Gives a body what it needs in a case in which some body moves.
void add_silhouette(const Communicator& comm, Settings& settings,
                    const std::filesystem::path& folder, int number, Problem& problem, Body& body) {
  const std::string table = "bodies." + body.name;
  Motion motion = read_motion(settings, problem, body.name);
  const Placement own{scale_of(settings, table, problem)};
  const Shape shape = read_shape(comm, settings, table, own, folder, problem);
  Silhouette silhouette;
  if (settings.has(table + ".where")) {
    silhouette = trace_body(settings, problem, body.name, shape, motion);
  } else {
    Outline outline = read_outline(comm, settings, table + ".outline", folder, problem.notices);
    for (Point& corner : outline) corner = own.placed(corner);
    silhouette = silhouette_of(std::move(outline));
  }
  silhouette.swell((20 + 7.3 * number) * hairline(problem.mesh));
  const Mesh& mesh = problem.mesh;
  const Point size = Rectangle::holding(silhouette.loops.front()).size();
  if (silhouette.loops.size() == 1 &&
      max(size.x, size.y) < 1.5 * min(mesh.x.narrowest(), mesh.y.narrowest()))
    throw settings.error(table, "is too small for the grid; refine the grid");
  motion.radius = min(silhouette.radius(), norm(bounds_of(mesh).size()));
  if (body_moves(settings, problem, body.name)) {
    check_path(settings, problem, body.name, motion);
    body.has_origin = !silhouette.is_cut_short && std::ranges::all_of(both_axes, [&](Axis axis) {
      return !mesh[axis].periodic() || motion.radius < 0.5 * mesh[axis].length();
    });
    body.course.velocity = motion.path(0).velocity;
    body.motion = std::make_shared<const Motion>(std::move(motion));
  }
  body.silhouette = std::make_shared<const Silhouette>(std::move(silhouette));
}

void cut_moving_bodies(const Communicator& comm, Settings& settings,
                       const std::filesystem::path& folder, std::vector<Body> bodies,
                       Problem& problem) {
  const std::string first = "bodies." + bodies.front().name;
  if (problem.time.local_steps)
    throw settings.error("time.local_steps",
                         "have no common time, at which a moving body could be");
  for (int number = 0; number < std::ssize(bodies); ++number)
    add_silhouette(comm, settings, folder, number, problem, bodies[number]);
  problem.mesh.cuts = std::make_shared<CutMesh>(cut_silhouettes(problem.mesh, std::move(bodies)));
  if (fluid_volume(problem.mesh) < 1e-9 * problem.mesh.volume())
    throw settings.error(
        first,
        "covers the whole grid, so no fluid is left; a body is where its expression is true");
}

Mesh with_fixed_bodies_alone(Mesh mesh) {
  if (!has_moving_bodies(mesh)) return mesh;
  std::vector<Body> fixed = mesh.cuts->bodies();
  std::erase_if(fixed, [](const Body& body) { return body.motion != nullptr; });
  mesh.cuts = std::make_shared<CutMesh>(cut_silhouettes(mesh, std::move(fixed)));
  return mesh;
}

}  // namespace

void read_bodies(const Communicator& comm, Settings& settings, const Names& names,
                 const std::filesystem::path& folder, Problem& problem) {
  if (names.empty()) return;
  if (problem.mesh.dimensions == 1)
    throw settings.error("bodies." + names.front(),
                         "a body is not supported with a 1D grid; add [grid.y]");
  if (problem.equations.law && problem.equations.law->text.vectors.empty())
    throw settings.error("bodies." + names.front(),
                         "is a wall, which reverses vectors, so it needs a pair in law.vectors");
  problem.mesh.values_at_centroids = problem.entry.has(Feature::conservation_law);
  const bool any_moves = std::ranges::any_of(
      names, [&](const std::string& name) { return body_moves(settings, problem, name); });
  std::vector<Body> bodies;
  std::vector<Shape> shapes;
  for (const std::string& name : names) {
    const std::string table = "bodies." + name;
    const RigidVector pose = read_motion(settings, problem, name).path(0).pose;
    if (!body_moves(settings, problem, name)) {
      shapes.push_back(read_shape(comm, settings, table,
                                  placement_of(scale_of(settings, table, problem), pose), folder,
                                  problem));
      shapes.back().wrap_around(problem.mesh);
    }
    bodies.push_back({name, read_surface(settings, table, problem), pose, norm(pose.linear) > 0});
  }
  if (any_moves) {
    cut_moving_bodies(comm, settings, folder, std::move(bodies), problem);
  } else {
    // A face that is all but shut would spoil the Poisson solve.
    const double clearance = problem.entry.has(Feature::incompressible) ? 1e-4 : 0;
    problem.mesh.cuts = std::make_shared<CutMesh>(
        cut_mesh(problem.mesh, std::move(bodies), shapes, clearance, problem.notices));
  }
  check_sliding(settings, problem);
  if (!shapes.empty())
    cover_sides(settings, with_fixed_bodies_alone(problem.mesh), shapes, problem);
}

}  // namespace slipline
