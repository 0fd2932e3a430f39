#include "mesh/bodies/nearby.hpp"

namespace slipline {

std::vector<NearbyCell> nearby_cells(const Mesh& mesh, CellIndex cell) {
  std::vector<NearbyCell> found;
  const auto pass = [&](const NearbyCell& from, SidePlace face) -> std::optional<NearbyCell> {
    const std::optional<CellIndex> next = neighbour(mesh, from.cell, face);
    const double share = open_share(mesh, from.cell, face);
    if (!next || share == 0) return std::nullopt;
    const double gap = mesh[face.normal].gap(from.cell[face.normal] + (face.upper ? 1 : 0));
    CellIndex step = from.step;
    step[face.normal] = face.upper ? 1 : -1;
    return NearbyCell{*next, step, from.apart + gap * outward(face), 1, from.ways == 0 ? share : 0};
  };
  for (const SidePlace face : all_sides) {
    const std::optional<NearbyCell> beside = pass({cell, {0, 0}, {0, 0}, 0, 0}, face);
    if (!beside) continue;
    found.push_back(*beside);
    for (const bool upper : {false, true}) {
      const std::optional<NearbyCell> corner = pass(*beside, {other(face.normal), upper});
      if (!corner) continue;
      const auto known = std::ranges::find_if(found, [&](const NearbyCell& each) {
        return each.step.x == corner->step.x && each.step.y == corner->step.y;
      });
      if (known != found.end()) {
        ++known->ways;
      } else {
        found.push_back(*corner);
      }
    }
  }
  return found;
}

std::vector<NearbyCell> linked_cells(const Mesh& mesh, CellIndex cell) {
  std::vector<NearbyCell> found = nearby_cells(mesh, cell);
  const CutCell* cut = mesh.cuts->cut(cell);
  for (const Detour& detour :
       cut != nullptr ? std::span(cut->detours) : std::span<const Detour>()) {
    if (!detour.next) continue;
    const CellIndex next = *detour.next;
    const auto known = std::ranges::find_if(found, [&](const NearbyCell& each) {
      return each.cell.x == next.x && each.cell.y == next.y && dot(each.apart, detour.apart) > 0;
    });
    NearbyCell& own = known != found.end()
                          ? *known
                          : found.emplace_back(NearbyCell{next, {0, 0}, detour.apart, 1, 0});
    own.share += detour.length / length_of(mesh, cell, detour.face);
  }
  return found;
}

/// Near points count for more, but no more than a point half a cell away: a sliver's value is the
/// least accurate.
std::vector<Point> gradient_weights(const std::vector<Point>& apart, Point size) {
  std::vector<Point> weights;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (const Point each : apart) {
    const Point scaled{each.x / size.x, each.y / size.y};
    const Point weighted = weights.emplace_back(1 / max(dot(scaled, scaled), 0.25) * scaled);
    xx += weighted.x * scaled.x;
    xy += weighted.x * scaled.y;
    yy += weighted.y * scaled.y;
  }
  const double determinant = xx * yy - xy * xy;
  const double trace = xx + yy;
  for (Point& weight : weights) {
    if (determinant > 0.1 * trace) {
      weight =
          1 / determinant * Point{yy * weight.x - xy * weight.y, xx * weight.y - xy * weight.x};
    } else {
      weight = (trace > 0.2 ? 1 / square(trace) : 0) *
               Point{xx * weight.x + xy * weight.y, xy * weight.x + yy * weight.y};
    }
    weight = {weight.x / size.x, weight.y / size.y};
  }
  return weights;
}

std::vector<NearbyCell> merging_neighbours(const Mesh& mesh, CellIndex cell, double target) {
  std::vector<NearbyCell> all = linked_cells(mesh, cell);
  double widest = 0;
  for (const NearbyCell& each : all) widest = max(widest, each.share);
  const Point size = size_of(mesh, cell);
  const double wanted = target * size.x * size.y * mesh.depth_at(mesh.y.center(cell.y));
  for (const bool takes_corners : {false, true}) {
    std::vector<NearbyCell> partners = all;
    std::erase_if(partners, [&](const NearbyCell& each) {
      return takes_corners ? each.share == 0 && each.ways < 2 : each.share < widest * (1 - 1e-6);
    });
    double volume = fluid_volume(mesh, cell);
    for (const NearbyCell& each : partners) volume += fluid_volume(mesh, each.cell);
    if (volume >= wanted) return partners;
  }
  return all;
}

}  // namespace slipline
