#include <algorithm>

#include "io/case/keys.hpp"
#include "io/case/readers.hpp"
#include "physics/boundaries/types.hpp"

namespace slipline {
namespace {

Side read_side(const Settings& settings, Problem& problem, const std::string& path,
               std::optional<SidePlace> place) {
  const Value& written = settings.value(path);
  Side side;
  for (const Value& item : written.is(Value::Kind::array) ? written.items : std::vector{written}) {
    if (!side.empty() && !side.back().where) {
      throw settings.error(path, "a segment without 'where' covers the rest, so it must come last");
    }
    side.push_back(read_segment(settings, problem, path, place, item));
    if (side.back().is_periodic && (side.size() > 1 || side.back().where)) {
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
      const std::string path = governing_key(settings, {normal, upper});
      for (const Segment& segment : side) {
        if (segment.where.unsteady) {
          throw settings.error(path, "where segments move, the last must have no 'where'");
        }
      }
      const GridAxis& tangent = mesh[other(normal)];
      for (int k = 0; k < tangent.cells(); ++k) {
        if (segment_at(mesh, {normal, upper}, side, k, 0) < side.size()) continue;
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
  if (side.size() < 2 || any_segment(side, moves)) return;
  std::vector<bool> is_met(side.size() + 1);
  for (int k = 0; k < problem.mesh[other(place.normal)].cells(); ++k)
    is_met[segment_at(problem.mesh, place, side, k, 0)] = true;
  for (std::size_t k = 0; k < side.size() && settings.has(side_key(place)); ++k) {
    if (is_met[k] || !side[k].is_opening()) continue;
    problem.notices.push_back(settings.notice(
        side_key(place),
        fmt::format("segment {} covers the middle of no face, so nothing passes it", k + 1)));
  }
}

/// The axis is a mirror, whatever `boundary.all` is.
void check_revolution(const Settings& settings, Mesh& mesh, Side& lower, const Side& upper) {
  const Axis radial = mesh.radial_axis();
  const double least = mesh[radial].face(0);
  if (least < 0) {
    throw settings.error(
        "equations.geometry",
        fmt::format("{0} is the radius, and grid.{0} begins at {1}", name(radial), least));
  }
  if (least == 0) {
    const std::string key = side_key({radial, false});
    if (settings.has(key) && (lower.size() > 1 || !lower.front().is_wall || lower.front().sticks ||
                              lower.front().values)) {
      throw settings.error(key,
                           fmt::format("is the {}; leave it out, or make it a plain wall",
                                       mesh.geometry == Geometry::spherical ? "centre" : "axis"));
    }
    lower = {{mirror_condition()}};
    lower.front().is_axis = true;
  }
  if (upper.front().is_periodic || lower.front().is_periodic) {
    throw settings.error(
        "equations.geometry",
        fmt::format("the radius cannot be periodic; give the sides along {} another type",
                    name(radial)));
  }
  mesh.has_radial_wall = {any_segment(lower, &Segment::bears_weight),
                          any_segment(upper, &Segment::bears_weight)};
}

}  // namespace

Segment read_segment(const Settings& settings, Problem& problem, const std::string& path,
                     std::optional<SidePlace> side, Value written) {
  if (!written.is(Value::Kind::table)) {  // "wall" stands for { type = "wall" }
    Value type = std::exchange(written, {});
    type.name = "type";
    written.origin = type.origin;
    written.items.push_back(std::move(type));
  }
  const Value* named = written.find("type");
  if (const BoundaryType* type =
          named != nullptr ? find_named(boundary_table(), canonical(named->text)) : nullptr) {
    for (const auto& [lacking, advice] : problem.entry.advice) {
      if (type->needs.contains(lacking)) throw settings.error(path, advice);
    }
  }
  const Settings own(segment_keys(problem.names), written, settings, path);
  PointFunction where;
  if (own.has("where"))
    where = compile_points(settings.definitions(), problem.mesh, {own.expression("where")});
  const PointFunction initial =
      problem.initial_file.empty() ? problem.initial.values : PointFunction();
  return {entry_named(boundary_table(), own.text("type"))
              .read({own, settings, problem.entry, *problem.system, problem.physics, problem.mesh,
                     side, initial, problem.notices}),
          where};
}

Sides read_sides(const Settings& settings, Problem& problem) {
  Mesh& mesh = problem.mesh;
  read_side(settings, problem, "boundary.all", {});  // checked even if every side is named
  Sides sides;
  for (const Axis normal : both_axes) {
    if (normal == Axis::y && mesh.dimensions == 1) break;
    auto& [lower, upper] = sides[normal];
    lower = read_side(settings, problem, governing_key(settings, {normal, false}),
                      SidePlace{normal, false});
    upper = read_side(settings, problem, governing_key(settings, {normal, true}),
                      SidePlace{normal, true});
    if (mesh.is_curved() && normal == mesh.radial_axis())
      check_revolution(settings, mesh, lower, upper);
    notice_missed_openings(settings, problem, {normal, false}, lower);
    notice_missed_openings(settings, problem, {normal, true}, upper);
    const bool upper_periodic = upper.front().is_periodic;
    if (upper_periodic) mesh[normal].make_periodic();
    if (lower.front().is_periodic == upper_periodic) continue;
    const std::string periodic = side_key({normal, upper_periodic});
    const std::string opposite = side_key({normal, !upper_periodic});
    throw settings.error(
        settings.has(periodic) ? periodic : opposite,
        fmt::format("{} is periodic{} and {} is not; a periodic boundary needs both sides",
                    periodic, settings.has(periodic) ? "" : " (through boundary.all)", opposite));
  }
  check_coverage(settings, mesh, sides);
  return sides;
}

}  // namespace slipline
