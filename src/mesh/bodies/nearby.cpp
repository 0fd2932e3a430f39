#include "mesh/bodies/nearby.hpp"

namespace slipline {

namespace {

/// The open shares of the faces of a cell, as all_sides.
std::array<double, 4> open_shares(const Mesh& mesh, CellIndex cell) {
  const CutCell* cut = mesh.cuts ? mesh.cuts->cut(cell) : nullptr;
  const double plain = cut == nullptr && is_solid(mesh, cell) ? 0 : 1;
  if (cut == nullptr) return {plain, plain, plain, plain};
  return {cut->faces[0].share, cut->faces[1].share, cut->faces[2].share, cut->faces[3].share};
}

}  // namespace

[[gnu::flatten]] std::vector<NearbyCell> nearby_cells(const Mesh& mesh, CellIndex cell) {
  std::vector<NearbyCell> found;
  found.reserve(9);
  std::array<std::size_t, 4> corners{};  // where each is among those found; never first
  const std::array<double, 4> shares = open_shares(mesh, cell);
  for (const SidePlace face : all_sides) {
    const std::optional<CellIndex> beside = neighbour(mesh, cell, face);
    if (!beside || shares[index(face)] == 0) continue;
    const Point apart = gap_past(mesh, cell, face) * outward(face);
    const bool is_along_x = face.normal == Axis::x;
    const int ahead = face.upper ? 1 : -1;
    found.push_back(
        {*beside, {is_along_x ? ahead : 0, is_along_x ? 0 : ahead}, apart, 1, shares[index(face)]});
    const std::array<double, 4> onward = open_shares(mesh, *beside);
    for (const int aside : {-1, 1}) {
      const SidePlace turn{other(face.normal), aside > 0};
      const std::optional<CellIndex> corner = neighbour(mesh, *beside, turn);
      if (!corner || onward[index(turn)] == 0) continue;
      const CellIndex step = is_along_x ? CellIndex{ahead, aside} : CellIndex{aside, ahead};
      std::size_t& known = corners[(step.x > 0 ? 1 : 0) + (step.y > 0 ? 2 : 0)];
      if (known > 0) {
        ++found[known].ways;
        continue;
      }
      known = found.size();
      found.push_back({*corner, step, apart + gap_past(mesh, *beside, turn) * outward(turn), 1, 0});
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
      return each.cell == next && dot(each.apart, detour.apart) > 0;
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
  weights.reserve(apart.size());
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
