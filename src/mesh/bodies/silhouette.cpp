#include "mesh/bodies/silhouette.hpp"

#include <algorithm>

#include "mesh/bodies/cell_cutter.hpp"
#include "mesh/bodies/chains.hpp"

namespace slipline {
namespace {

/// Drops the corners that lie within `error` of the line between their neighbours.
Outline without_straight_corners(const Outline& loop, double error) {
  const auto is_straight = [&](Point before, Point corner, Point after) {
    return abs(cross(corner - before, after - before)) <= error * norm(after - before) &&
           dot(corner - before, after - corner) >= -error * norm(after - before);
  };
  Outline kept;
  for (const Point point : loop) {
    while (kept.size() > 1 && is_straight(kept[kept.size() - 2], kept.back(), point))
      kept.pop_back();
    kept.push_back(point);
  }
  while (kept.size() > 2 && is_straight(kept[kept.size() - 2], kept.back(), kept[0]))
    kept.pop_back();
  if (kept.size() > 2 && is_straight(kept.back(), kept[0], kept[1])) kept.erase(kept.begin());
  return kept;
}

/// The lines lie at whole multiples of the spacing, so a symmetric shape stays symmetric.
GridAxis lattice(double low, double high, double spacing) {
  std::vector<double> faces;
  const double first = std::floor(low / spacing) - 2;
  for (int k = 0; faces.empty() || faces.back() < high + 2 * spacing; ++k)
    faces.push_back((first + k) * spacing);
  return {std::move(faces), false};
}

Shape part_within(const Shape& shape, const Rectangle& box) {
  const auto where = [&shape, box](double x, double y, double /*t*/, double* value) {
    *value = box.meets({{x, y}, {x, y}}) && shape.contains({x, y}) ? 1 : 0;
  };
  const auto cover = [&shape, box](const Rectangle& part) {
    if (!box.meets(part)) return Cover::none;
    const bool is_within = box.meets({part.low, part.low}) && box.meets({part.high, part.high});
    return std::min(shape.covers(part), is_within ? Cover::all : Cover::unknown);
  };
  return {{where}, cover, {}};
}

}  // namespace

double hairline(const Mesh& mesh) {
  const Rectangle bounds = bounds_of(mesh);
  return max(1e-10 * min(mesh.x.length() / mesh.x.cells(), mesh.y.length() / mesh.y.cells()),
             1e-14 * max(norm(bounds.low), norm(bounds.high)));
}

std::vector<Outline> Silhouette::placed(const RigidVector& pose) const {
  const Placement placement = Placement::of(pose);
  std::vector<Outline> moved = loops;
  for (Outline& loop : moved) {
    for (Point& corner : loop) corner = placement.placed(corner);
  }
  return moved;
}

double Silhouette::radius() const {
  double most = 0;
  for (const Outline& loop : loops) {
    for (const Point corner : loop) most = max(most, dot(corner, corner));
  }
  return std::sqrt(most);
}

void Silhouette::swell(double distance) {
  for (Outline& loop : loops) {
    const Outline before = loop;
    const std::size_t count = loop.size();
    for (std::size_t k = 0; k < count; ++k) {
      const Point in = WallPiece{before[(k + count - 1) % count], before[k], 0}.normal();
      const Point out = WallPiece{before[k], before[(k + 1) % count], 0}.normal();
      loop[k] = before[k] - distance / max(1 + dot(in, out), 1e-3) * (in + out);
    }
  }
}

Silhouette silhouette_of(Outline outline) {
  double area = 0;
  for (std::size_t k = 2; k < outline.size(); ++k)
    area += cross(outline[k - 1] - outline[0], outline[k] - outline[0]);
  if (area > 0) std::ranges::reverse(outline);
  return {{std::move(outline)}};
}

/// A shape whose `covers` hardly ever knows is searched no further than to some thousand parts.
std::optional<Rectangle> find_bounds(const Shape& shape, const Rectangle& region, double spacing) {
  std::optional<Rectangle> found;
  const auto include = [&](const Rectangle& part) { found = part.with(found.value_or(part)); };
  for (std::vector<Rectangle> parts{region}; !parts.empty();) {
    const bool are_too_many = parts.size() > 4096;
    for (const Rectangle& part : std::exchange(parts, {})) {
      const Cover cover = shape.covers(part);
      if (cover == Cover::none) continue;
      const Axis longer = part.size().x > part.size().y ? Axis::x : Axis::y;
      if (cover == Cover::all || are_too_many || part.size()[longer] < spacing) {
        include(part);
        continue;
      }
      Rectangle lower = part;
      Rectangle upper = part;
      lower.high[longer] = upper.low[longer] = 0.5 * (part.low[longer] + part.high[longer]);
      parts.insert(parts.end(), {lower, upper});
    }
  }
  return found;
}

Silhouette trace_silhouette(const Shape& shape, const Rectangle& region, Point spacing) {
  Mesh mesh;
  for (const Axis axis : both_axes)
    mesh[axis] = lattice(region.low[axis], region.high[axis], spacing[axis]);
  const std::vector<Shape> shapes{part_within(shape, region.widened(0.37 * spacing))};
  const Solids solids(mesh, shapes, 0);
  const double error = 1e-7 * min(spacing.x, spacing.y);
  Silhouette silhouette;
  std::vector<WallPiece> pieces;
  for (const CellIndex cell : solids.near_cells()) {
    const Point center = center_of(mesh, cell);
    for (const Fragment& fragment : cut_cell(solids, cell)) {
      for (const WallPiece& wall : fragment.walls) {
        const WallPiece piece{center + wall.from, center + wall.to, 0};
        if (piece.length() > 1e-3 * error) pieces.push_back(piece);
        if (!region.widened(0.2 * spacing).meets({piece.from, piece.from}))
          silhouette.is_cut_short = true;
      }
    }
  }
  for (const std::vector<std::size_t>& chain : chains_of(pieces)) {
    Outline loop;
    for (const std::size_t k : chain) loop.push_back(pieces[k].from);
    loop = without_straight_corners(loop, error);
    if (loop.size() > 2) silhouette.loops.push_back(std::move(loop));
  }
  return silhouette;
}

}  // namespace slipline
