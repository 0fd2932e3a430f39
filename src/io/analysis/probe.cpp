#include "io/analysis/probe.hpp"

#include "mesh/bodies/nearby.hpp"

namespace slipline {
namespace {

/// The weights of the straight line through the two nearest centres, at `position`.
std::map<int, double> interpolation(const GridAxis& axis, double position) {
  if (axis.cells() == 1) return {{0, 1}};
  const int cell = axis.cell_at(position);
  int below = position < axis.center(cell) ? cell - 1 : cell;
  if (!axis.periodic()) below = std::clamp(below, 0, axis.cells() - 2);
  const double share =
      (position - axis.center(below)) / (axis.center(below + 1) - axis.center(below));
  std::map<int, double> weights{{axis.image(below), 1 - share}, {axis.image(below + 1), share}};
  std::erase_if(weights, [](const auto& weight) { return weight.second == 0; });
  return weights;
}

/// A plane through the nearest cell whose centre is in the fluid, with a least-squares slope from
/// the neighbouring cells.
CellWeights weights_beside_a_body(const Mesh& mesh, Point place, const CellWeights& corners) {
  const auto from = [&](CellIndex cell) {
    Point apart = place - center_of(mesh, cell) - mesh.value_offset(cell.x, cell.y);
    for (const Axis axis : both_axes) {
      if (mesh[axis].periodic()) apart[axis] = std::remainder(apart[axis], mesh[axis].length());
    }
    return apart;
  };
  std::optional<CellIndex> nearest;
  const auto consider = [&](CellIndex cell) {
    if (mesh.cuts->is_node(cell) &&
        (!nearest || dot(from(cell), from(cell)) < dot(from(*nearest), from(*nearest))))
      nearest = cell;
  };
  for (const auto& [j, row] : corners) {
    for (const auto& column : row) {
      consider({column.first, j});
      for (const NearbyCell& each : nearby_cells(mesh, {column.first, j})) consider(each.cell);
    }
  }
  if (!nearest) return {};

  std::vector<NearbyCell> around = nearby_cells(mesh, *nearest);
  std::erase_if(around, [&](const NearbyCell& each) { return !mesh.cuts->is_node(each.cell); });
  std::vector<Point> apart;
  apart.reserve(around.size());
  for (const NearbyCell& each : around)
    apart.push_back(each.apart + mesh.value_offset(each.cell.x, each.cell.y) -
                    mesh.value_offset(nearest->x, nearest->y));
  CellWeights weights{{nearest->y, {{nearest->x, 1}}}};
  auto next = around.begin();
  for (const Point slope : gradient_weights(apart, size_of(mesh, *nearest))) {
    weights[next->cell.y][next->cell.x] += dot(slope, from(*nearest));
    weights[nearest->y][nearest->x] -= dot(slope, from(*nearest));
    ++next;
  }
  return weights;
}

}  // namespace

CellWeights probe_weights(const Mesh& mesh, Point place) {
  CellWeights weights;
  bool is_clear = true;
  for (const auto& [j, y_weight] : interpolation(mesh.y, place.y)) {
    for (const auto& [i, x_weight] : interpolation(mesh.x, place.x)) {
      weights[j][i] = x_weight * y_weight;
      is_clear = is_clear && (!mesh.cuts ||
                              (mesh.cuts->cut({i, j}) == nullptr && !mesh.cuts->is_solid({i, j})));
    }
  }
  return is_clear ? weights : weights_beside_a_body(mesh, place, weights);
}

CellWeights side_weights(const Mesh& mesh, SidePlace side) {
  CellWeights weights;
  const GridAxis& across = mesh[side.normal];
  const std::map<int, double> inwards =
      interpolation(across, across.face(side.upper ? across.cells() : 0));
  for (int k = 0; k < mesh[other(side.normal)].cells(); ++k) {
    const CellIndex first = cell_at_side(mesh, side, k);
    const double length =
        (side.upper ? 1 : -1) * mesh[other(side.normal)].width(k) * open_share(mesh, first, side);
    const bool is_walled_in = open_share(mesh, first, {side.normal, !side.upper}) == 0;
    for (const auto& [depth, weight] : inwards) {
      CellIndex cell = first;
      if (!is_walled_in) cell[side.normal] = depth;
      if (length != 0) weights[cell.y][cell.x] += weight * length;
    }
  }
  return weights;
}

}  // namespace slipline
