#include "io/case/read_motion.hpp"

#include "base/golden.hpp"
#include "base/text.hpp"

namespace slipline {
namespace {

constexpr int samples_of_a_path = 1024;

/// shift_x, shift_y and the angle. A scalar may have the name of one of these keys.
std::vector<Expression> path_expressions(const Settings& settings, const Problem& problem,
                                         const std::string& table) {
  const auto has = [&](const char* key) {
    return settings.has(table + "." + key) && !contains(problem.scalars, key);
  };
  std::vector<Expression> found(3, {"0", table});
  if (has("shift")) std::ranges::copy(settings.expressions(table + ".shift"), found.begin());
  if (has("rotate")) found[2] = settings.expression(table + ".rotate");
  return found;
}

bool is_free(const Settings& settings, const Problem& problem, const std::string& table) {
  return settings.is_written(table + ".free") && !contains(problem.scalars, "free");
}

void read_freedom(const Settings& settings, const Mesh& mesh, const std::string& table,
                  Motion& motion) {
  const bool has_mass = settings.has(table + ".mass");
  const bool has_inertia = settings.has(table + ".inertia");
  motion.is_free = {has_mass, has_mass && !mesh.is_axisymmetric(), has_inertia};
  if (settings.has(table + ".axes")) {
    const Names axes = settings.names(table + ".axes");
    motion.is_free = {contains(axes, "x"), contains(axes, "y"), contains(axes, "angle")};
    if (axes.empty())
      throw settings.error(table + ".axes", "names no axis; leave free out to hold the body");
  }
  if (!has_mass && (motion.is_free[0] || motion.is_free[1] || !motion.is_free[2]))
    throw settings.error(table, "needs the body's mass");
  if (!has_inertia && motion.is_free[2])
    throw settings.error(table, "needs the body's inertia, since it may turn");
  const double mass = has_mass ? settings.real(table + ".mass") : 0;
  motion.inertia = {{mass, mass}, has_inertia ? settings.real(table + ".inertia") : 0};

  std::vector<Expression> pull(3, {"0", table});
  if (settings.has(table + ".force"))
    std::ranges::copy(settings.expressions(table + ".force"), pull.begin());
  if (settings.has(table + ".torque")) pull[2] = settings.expression(table + ".torque");
  if (!settings.has(table + ".force") && !settings.has(table + ".torque")) return;
  motion.pull = compile_pull(settings.definitions(), pull);
  motion.pull(0, motion.path(0).pose, motion.path(0).velocity);
}

/// A square in the body's own frame that holds all that the mesh sees of it. Its size is rounded
/// up, so that a run which is resumed to a later end most likely has the same.
Rectangle seen_region(const Problem& problem, const Motion& motion) {
  const Rectangle domain = bounds_of(problem.mesh);
  const Point middle = Placement::of(motion.path(0).pose).own(0.5 * (domain.low + domain.high));
  double reach = 2 * norm(domain.size());
  if (motion.is_free[2]) reach += 2 * norm(middle);
  for (int k = 1; k <= samples_of_a_path && !motion.has_freedom(); ++k) {
    const double time = problem.time.end * (k - golden_share(k)) / samples_of_a_path;
    for (const Point corner : domain.corners()) {
      while (norm(Placement::of(motion.path(time).pose).own(corner) - middle) > 0.9 * reach)
        reach *= 2;
    }
  }
  return Rectangle::around(middle, middle, {reach, reach});
}

/// The narrowest of the cells that a rectangle lies over, or is nearest to.
double finest_under(const Mesh& mesh, const Rectangle& box) {
  double finest = infinity;
  for (const Axis axis : both_axes) {
    for (int k = mesh[axis].cell_at(box.low[axis]); k <= mesh[axis].cell_at(box.high[axis]); ++k)
      finest = min(finest, mesh[axis].width(k));
  }
  return finest;
}

}  // namespace

bool body_moves(const Settings& settings, const Problem& problem, const std::string& name) {
  return is_free(settings, problem, "bodies." + name) ||
         compile_cells(settings.definitions(),
                       path_expressions(settings, problem, "bodies." + name))
             .is_unsteady();
}

Motion read_motion(const Settings& settings, const Problem& problem, const std::string& name) {
  const std::string table = "bodies." + name;
  const std::vector<Expression> path = path_expressions(settings, problem, table);
  Motion motion{compile_path(settings.definitions(), path)};
  if (is_free(settings, problem, table))
    read_freedom(settings, problem.mesh, table + ".free", motion);
  if (problem.mesh.is_axisymmetric() &&
      (motion.is_free[1] || motion.is_free[2] ||
       compile_cells(settings.definitions(), {path[1], path[2]}).is_unsteady()))
    throw settings.error(table, "is a body of revolution, and so can move only along x");
  return motion;
}

/// Along a periodic axis the spacing divides the period, so that a wall which repeats does so
/// exactly.
Silhouette trace_body(const Settings& settings, const Problem& problem, const std::string& name,
                      const Shape& shape, const Motion& motion) {
  const Mesh& mesh = problem.mesh;
  const Rectangle seen = seen_region(problem, motion);
  const std::optional<Rectangle> bounds =
      find_bounds(shape, seen, min(mesh.x.narrowest(), mesh.y.narrowest()));
  Silhouette silhouette;
  if (bounds) {
    std::array<Point, 4> corners = bounds->corners();
    for (Point& corner : corners) corner = Placement::of(motion.path(0).pose).placed(corner);
    const double finest =
        min(finest_under(mesh, Rectangle::holding(corners)), norm(bounds->size()) / 32);
    Point spacing{};
    for (const Axis axis : both_axes) {
      spacing[axis] = max(finest, bounds->size()[axis] / 16384);
      const double period = mesh[axis].length();
      if (mesh[axis].periodic()) spacing[axis] = period / std::ceil(period / spacing[axis] - 1e-6);
    }
    silhouette = trace_silhouette(shape, *bounds, spacing);
  }
  if (silhouette.loops.empty())
    throw settings.error("bodies." + name + ".where",
                         "is true nowhere near the grid, or only in too small a part for it");
  return silhouette;
}

void check_path(const Settings& settings, const Problem& problem, const std::string& name,
                const Motion& motion) {
  const double least = 1e-3 * min(problem.mesh.x.narrowest(), problem.mesh.y.narrowest());
  const double length = problem.time.end / samples_of_a_path;
  for (int k = 0; k < samples_of_a_path; ++k) {
    if (const std::optional<double> time = motion.find_jump({k * length, length}, least)) {
      throw settings.error(
          "bodies." + name,
          fmt::format("its motion jumps at t = {:.6g}; shift and rotate must be continuous",
                      *time));
    }
  }
}

}  // namespace slipline
