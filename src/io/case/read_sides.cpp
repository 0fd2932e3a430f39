#include <algorithm>

#include "io/case/keys.hpp"
#include "io/case/readers.hpp"

namespace slipline {
namespace {

/// The key that holds for a side: its own, or `all`.
std::string governing_key(const Settings& settings, Axis normal, bool upper) {
  return settings.has(side_key(normal, upper)) ? side_key(normal, upper) : "boundary.all";
}

BoundaryType boundary_type(std::string_view name) {
  const Names names{"periodic",   "outflow", "wall",   "no_slip",
                    "prescribed", "inlet",   "outlet", "diode"};  // as in BoundaryType
  return static_cast<BoundaryType>(std::ranges::find(names, name) - names.begin());
}

/// A wall holds its own velocity if the fluid sticks to it, and any temperature or scalar that it
/// gives.
void read_wall(const Settings& own, Problem& problem, std::optional<Axis> normal,
               Segment& segment) {
  const auto idle = [&](const std::string& key, const std::string& zero) {
    const std::string notice =
        own.error(key, fmt::format("has no effect, since {} is 0", zero)).what();
    if (!contains(problem.notices, notice)) problem.notices.push_back(notice);
  };
  const bool is_gas = problem.system->has_density();
  std::vector<Expression> values;
  std::vector<Role> roles;
  for (const Variable& variable : problem.system->variables()) {
    const std::string name = variable.primitive;
    const int v = static_cast<int>(values.size());
    values.push_back(own.has(name) ? own.expression(name) : Expression{"0", name});
    roles.push_back(Role::scalar);
    if (variable.is_velocity() && segment.type == BoundaryType::no_slip) {
      const bool crosses =
          normal && variable.role == (normal == Axis::x ? Role::x_velocity : Role::y_velocity);
      if (crosses && trim(values.back().text) != "0") {
        throw own.error(name, "a wall can only slide along itself, and this would cross it");
      }
      if (!is_gas || !crosses) (is_gas ? segment.rubbed : segment.held).push_back(v);
    } else if (is_gas && name == "p" && own.has("T")) {
      values.back() = own.expression("T");
      if (problem.equations.gas_constant != 1) {
        compile_fields(own, problem.mesh, {values.back()});  // a slip is named as it was written
        values.back().text =
            fmt::format("({}) * {}", values.back().text, problem.equations.gas_constant);
      }
      roles.back() = Role::positive;
      segment.rubbed.push_back(v);
    } else if (own.has(name) && problem.forces.diffuses(v)) {
      segment.held.push_back(v);
    } else if (own.has(name)) {
      idle(name, fmt::format("scalars.{}.diffusivity", name));
    }
  }
  if (!segment.rubbed.empty() && !problem.forces.gas_viscosity) {
    idle(segment.type == BoundaryType::no_slip ? "type" : "T", "equations.viscosity");
    segment.rubbed.clear();
  }
  if (segment.held.empty() && segment.rubbed.empty()) return;
  segment.values = compile_fields(own, problem.mesh, values, roles);
}

/// What is not given is that of `[initial]`. An outlet needs only the last positive variable.
PointFunction read_state(const Settings& own, const Settings& settings, const Problem& problem,
                         BoundaryType type) {
  const std::string pressure = problem.equations.system == "euler" ? "p" : "rho";
  if (type == BoundaryType::inlet && settings.has("initial.file") && !own.has("u") && !own.has("v"))
    throw own.error(
        "type", "an inlet needs u or v, since initial.file gives no expression to fall back on");
  std::vector<Expression> expressions;
  std::vector<Role> roles;
  for (const Variable& variable : problem.entry.variables) {
    const std::string name = variable.primitive;
    const bool is_needed = type != BoundaryType::outlet || name == pressure;
    if (own.has(name) && !is_needed)
      throw own.error(name, "has no effect at an outlet, which gives only " + pressure);
    if (own.has(name)) {
      expressions.push_back(own.expression(name));
    } else if (is_needed && settings.has("initial." + name)) {
      expressions.push_back(settings.expression("initial." + name));
    } else if (!is_needed || variable.is_velocity() || contains(problem.scalars, name)) {
      expressions.push_back({"0", name});
    } else {
      throw own.error(name, "is required, since initial.file gives no expression to fall back on");
    }
    roles.push_back(is_needed ? variable.role : Role::scalar);
  }
  return compile_fields(settings, problem.mesh, expressions, roles);
}

/// An inlet of incompressible flow holds the velocity at its face, and the scalars that diffuse. An
/// outlet has its pressure in the place of u.
void read_opening(const Settings& own, const Settings& settings, Problem& problem,
                  std::optional<Axis> normal, Segment& segment) {
  const int size = problem.system->size();
  if (segment.type == BoundaryType::inlet) {
    if (own.has("p"))
      throw own.error("p", "has no effect at an inlet of incompressible flow; an outlet holds it");
    segment.values = read_state(own, settings, problem, segment.type);
    for (int v = 0; v < size; ++v) {
      if (v < problem.system->flow().size() || problem.forces.diffuses(v))
        segment.held.push_back(v);
    }
    return;
  }
  std::vector<Expression> values(static_cast<std::size_t>(size), {"0", "p"});
  if (own.has("p")) values.front() = own.expression("p");
  segment.values = compile_fields(settings, problem.mesh, values);
  if (!normal || own.has("p")) return;
  const int along = static_cast<int>(index(other(*normal)));
  if (std::ranges::count(problem.forces.source.variables, along) == 0) return;
  const std::string notice =
      own.error("p", fmt::format("is 0 all along the outlet, so it holds nothing up against "
                                 "source.{}; give the hydrostatic pressure, or 0 if that is meant",
                                 along == 0 ? "u" : "v"))
          .what();
  if (!contains(problem.notices, notice)) problem.notices.push_back(notice);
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

/// An opening that is narrower than a cell may miss the middle of every face.
void notice_missed_openings(const Settings& settings, Problem& problem, SidePlace place,
                            const Side& side) {
  if (side.size() < 2 ||
      std::ranges::any_of(side, [](const Segment& s) { return s.where.unsteady; }))
    return;
  std::vector<bool> is_met(side.size() + 1);
  for (int k = 0; k < problem.mesh[other(place.normal)].cells(); ++k)
    is_met[segment_at(problem.mesh, place.normal, place.upper, side, k, 0)] = true;
  for (std::size_t k = 0; k < side.size() && settings.has(side_key(place.normal, place.upper));
       ++k) {
    if (is_met[k] || side[k].type < BoundaryType::inlet) continue;
    problem.notices.emplace_back(
        settings
            .error(
                side_key(place.normal, place.upper),
                fmt::format("segment {} covers the middle of no face, so nothing passes it", k + 1))
            .what());
  }
}

/// The axis is a mirror, whatever `boundary.all` is.
void check_revolution(const Settings& settings, const Mesh& mesh, Side& lower, const Side& upper) {
  if (mesh.y.face(0) < 0) {
    throw settings.error("equations.geometry",
                         fmt::format("y is the radius, and grid.y begins at {}", mesh.y.face(0)));
  }
  if (mesh.y.face(0) == 0) {
    if (settings.has("boundary.bottom") &&
        (lower.size() > 1 || lower.front().type != BoundaryType::wall || lower.front().values)) {
      throw settings.error("boundary.bottom", "is the axis; leave it out, or make it a plain wall");
    }
    lower = {{BoundaryType::wall, {}, {}}};
  }
  if (upper.front().type == BoundaryType::periodic ||
      lower.front().type == BoundaryType::periodic) {
    throw settings.error("equations.geometry",
                         "the radius cannot be periodic; give the sides along y another type");
  }
}

}  // namespace

Segment read_segment(const Settings& settings, Problem& problem, const std::string& path,
                     std::optional<Axis> normal, Value written) {
  if (!written.is(Value::Kind::table)) {  // "wall" stands for { type = "wall" }
    Value type = std::exchange(written, {});
    type.name = "type";
    written.origin = type.origin;
    written.items.push_back(std::move(type));
  }
  const Mesh& mesh = problem.mesh;
  if (const Value* type = written.find("type");
      problem.entry.family == Family::vorticity && type != nullptr &&
      contains({"inlet", "outlet"}, canonical(type->text))) {
    throw settings.error(path,
                         "the vorticity form takes every side for a streamline, so none can be an "
                         "inlet or an outlet; use "
                         "equations.system = \"incompressible\"");
  }
  const Settings own(segment_keys(problem.scalars), written, settings, path);
  Segment segment{boundary_type(own.text("type")), {}, {}};
  if (own.has("where")) {
    segment.where = compile_fields(settings, mesh, {own.expression("where")});
  }
  if (segment.type >= BoundaryType::inlet && !problem.system->has_density()) {
    read_opening(own, settings, problem, normal, segment);
  } else if (segment.type >= BoundaryType::prescribed && segment.type != BoundaryType::diode) {
    segment.values = read_state(own, settings, problem, segment.type);
  }
  if (segment.type == BoundaryType::wall || segment.type == BoundaryType::no_slip) {
    read_wall(own, problem, normal, segment);
  }
  return segment;
}

Sides read_sides(const Settings& settings, Problem& problem) {
  Mesh& mesh = problem.mesh;
  read_side(settings, problem, "boundary.all", {});  // checked even if every side is named
  Sides sides;
  for (const Axis normal : both_axes) {
    if (normal == Axis::y && mesh.dimensions == 1) break;
    auto& [lower, upper] = sides[normal];
    lower = read_side(settings, problem, governing_key(settings, normal, false), normal);
    upper = read_side(settings, problem, governing_key(settings, normal, true), normal);
    if (normal == Axis::y && mesh.axisymmetric) check_revolution(settings, mesh, lower, upper);
    notice_missed_openings(settings, problem, {normal, false}, lower);
    notice_missed_openings(settings, problem, {normal, true}, upper);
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
