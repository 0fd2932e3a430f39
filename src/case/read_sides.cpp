#include <algorithm>

#include "case/keys.hpp"
#include "case/readers.hpp"

namespace slipline {
namespace {

/// The key that holds for a side: its own, or `all`.
std::string governing_key(const Settings& settings, Axis normal, bool upper) {
  return settings.has(side_key(normal, upper)) ? side_key(normal, upper) : "boundary.all";
}

BoundaryType boundary_type(std::string_view name) {
  if (name == "periodic") return BoundaryType::periodic;
  if (name == "outflow") return BoundaryType::outflow;
  if (name == "no_slip") return BoundaryType::no_slip;
  return name == "wall" ? BoundaryType::wall : BoundaryType::prescribed;
}

/// A wall holds its own velocity if the fluid sticks to it, and any scalar that it gives.
void read_wall(const Settings& own, Problem& problem, std::optional<Axis> normal,
               Segment& segment) {
  std::vector<Expression> values;
  for (const Variable& variable : problem.system->variables()) {
    const std::string name = variable.primitive;
    const int v = static_cast<int>(values.size());
    values.push_back(own.has(name) ? own.expression(name) : Expression{"0", name});
    if (variable.is_velocity() && segment.type == BoundaryType::no_slip) {
      if (normal && v == static_cast<int>(index(*normal)) && trim(values.back().text) != "0") {
        throw own.error(name, "a wall can only slide along itself, and this would cross it");
      }
      segment.held.push_back(v);
    } else if (own.has(name) && std::ranges::count(problem.forces.diffusivity.variables, v) > 0) {
      segment.held.push_back(v);
    } else if (own.has(name)) {
      const std::string notice =
          own.error(name, fmt::format("has no effect, since scalars.{}.diffusivity is 0", name))
              .what();
      if (!contains(problem.notices, notice)) problem.notices.push_back(notice);
    }
  }
  if (!segment.held.empty()) segment.values = compile_fields(own, problem.mesh, values);
}

Segment read_segment(const Settings& settings, Problem& problem, const std::string& path,
                     std::optional<Axis> normal, Value written) {
  if (!written.is(Value::Kind::table)) {  // "wall" stands for { type = "wall" }
    Value type = std::exchange(written, {});
    type.name = "type";
    written.origin = type.origin;
    written.items.push_back(std::move(type));
  }
  const Mesh& mesh = problem.mesh;
  const Settings own(segment_keys(problem.scalars), written, settings, path);
  Segment segment{boundary_type(own.text("type")), {}, {}};
  if (own.has("where")) {
    segment.where = compile_fields(settings, mesh, {own.expression("where")});
  }
  if (segment.type == BoundaryType::prescribed) {
    std::vector<Expression> expressions;
    std::vector<Role> roles;
    for (const Variable& variable : problem.entry.variables) {
      const std::string name = variable.primitive;
      if (own.has(name)) {
        expressions.push_back(own.expression(name));
      } else if (settings.has("initial." + name)) {
        expressions.push_back(settings.expression("initial." + name));
      } else if (variable.is_velocity() || contains(problem.scalars, name)) {
        expressions.push_back({"0", path});
      } else {
        throw own.error(name,
                        "is required, since initial.file gives no expression to fall back on");
      }
      roles.push_back(variable.role);
    }
    segment.values = compile_fields(settings, mesh, expressions, roles);
  }
  if (segment.type == BoundaryType::wall || segment.type == BoundaryType::no_slip) {
    read_wall(own, problem, normal, segment);
  }
  return segment;
}

Side read_side(const Settings& settings, Problem& problem, const std::string& path,
               std::optional<Axis> normal) {
  const Value& written = settings.value(path);
  Side side;
  for (const Value& item : written.is(Value::Kind::array) ? written.items : std::vector{written}) {
    if (!side.empty() && !side.back().where) {
      throw settings.error(path, "a segment without 'where' covers the rest, so it must come last");
    }
    side.push_back(read_segment(settings, problem, path, normal, item));
    if (side.back().type == BoundaryType::periodic && (side.size() > 1 || side.back().where)) {
      throw settings.error(path, "periodic holds for a whole side, not for a segment");
    }
  }
  return side;
}

void check_coverage(const Settings& settings, const Mesh& mesh, const Sides& sides) {
  for (const Axis normal : both_axes) {
    for (const bool upper : {false, true}) {
      const Side& side = sides[normal].at(upper ? 1 : 0);
      if (side.empty() || !side.back().where) continue;
      const std::string path = governing_key(settings, normal, upper);
      for (const Segment& segment : side) {
        if (segment.where.unsteady) {
          throw settings.error(path, "where segments move, the last must have no 'where'");
        }
      }
      const GridAxis& tangent = mesh[other(normal)];
      for (int k = 0; k < tangent.cells(); ++k) {
        if (segment_at(mesh, normal, upper, side, k, 0) < side.size()) continue;
        throw settings.error(
            path, fmt::format("no segment covers {} = {:.6g}; end with one that has no 'where'",
                              name(other(normal)), tangent.center(k)));
      }
    }
  }
}

}  // namespace

Sides read_sides(const Settings& settings, Problem& problem) {
  Mesh& mesh = problem.mesh;
  read_side(settings, problem, "boundary.all", {});  // checked even if every side is named
  Sides sides;
  for (const Axis normal : both_axes) {
    if (normal == Axis::y && mesh.dimensions == 1) break;
    auto& [lower, upper] = sides[normal];
    lower = read_side(settings, problem, governing_key(settings, normal, false), normal);
    upper = read_side(settings, problem, governing_key(settings, normal, true), normal);
    const bool upper_periodic = upper.front().type == BoundaryType::periodic;
    if (upper_periodic) mesh[normal].make_periodic();
    if ((lower.front().type == BoundaryType::periodic) == upper_periodic) continue;
    const std::string periodic = side_key(normal, upper_periodic);
    const std::string opposite = side_key(normal, !upper_periodic);
    throw settings.error(
        settings.has(periodic) ? periodic : opposite,
        fmt::format("{} is periodic{} and {} is not; a periodic boundary needs both sides",
                    periodic, settings.has(periodic) ? "" : " (through boundary.all)", opposite));
  }
  check_coverage(settings, mesh, sides);
  return sides;
}

}  // namespace slipline
