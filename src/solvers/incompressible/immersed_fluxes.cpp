#include "solvers/incompressible/immersed_fluxes.hpp"

#include "numerics/methods/scalar_flux.hpp"

namespace slipline {

/// A face may be listed for the sake of a cell of another rank, or of one at the other end of a
/// periodic axis.
ImmersedFluxes::ImmersedFluxes(const Grid& grid, const Immersion& immersion, int faces,
                               const std::vector<int>& fractions)
    : grid_(grid), layout_{faces}, fractions_(fractions) {
  for (const Axis axis : both_axes) rows_[axis].resize(grid.cells(Axis::y) + 1);
  PerAxis<CellNumbers> listed;
  for (const CellIndex cell : immersion.rim()) {
    for (const SidePlace side : all_sides) {
      const std::optional<CellIndex> next = neighbour(grid.mesh(), cell, side);
      for (const bool is_below : {true, false}) {
        if (!next) break;
        const CellIndex own = is_below == side.upper ? cell : *next;
        CellIndex above = local_index(grid, own);
        above[side.normal] += is_below ? 1 : 0;
        if (!owns(grid, own) || listed[side.normal].find(above)) continue;
        listed[side.normal].add(above);
        Face face = face_between(immersion, side.upper ? cell : *next, side.upper ? *next : cell,
                                 side.normal);
        face.i = above.x;
        if (face.first < faces) rows_[side.normal][above.y].push_back(std::move(face));
      }
    }
  }
}

ImmersedFluxes::Face ImmersedFluxes::face_between(const Immersion& immersion, CellIndex below,
                                                  CellIndex above, Axis axis) const {
  const Mesh& mesh = grid_.mesh();
  const auto is_whole = [&](CellIndex cell) {
    return immersion.capacity(cell) == 1 && std::ranges::all_of(all_sides, [&](SidePlace side) {
             return open_share(mesh, cell, side) > 0;
           });
  };
  Face face{0, layout_.carried, {}, {}};
  const bool is_cut = !immersion.sees_node(below, {axis, true});
  if (is_cut || !is_whole(below) || !is_whole(above))
    face.first = is_cut || immersion.slips(below) || immersion.slips(above) ? 0 : 2;
  if (face.first == layout_.carried) return face;
  face.fluxes.resize(layout_.carried);
  face.has_slope.reserve(layout_.carried);
  if (mesh.cuts->is_solid(below) || mesh.cuts->is_solid(above)) {
    face.has_slope.resize(layout_.carried);
    return face;
  }
  for (int v = 0; v < layout_.carried; ++v) {
    const bool is_free = v >= face.first &&
                         !(is_cut && (immersion.is_held(below, v) || immersion.is_held(above, v)));
    face.has_slope.push_back({is_free && open_share(mesh, below, {axis, false}) > 0,
                              is_free && open_share(mesh, above, {axis, true}) > 0});
  }
  return face;
}

void ImmersedFluxes::find(const Field& state) {
  std::vector<double> slopes(static_cast<std::size_t>(layout_.carried));
  std::vector<double> shares(fractions_.size());
  for (const Axis axis : both_axes) {
    for (int j = 0; j < std::ssize(rows_[axis]); ++j) {
      for (Face& face : rows_[axis][j]) {
        const double velocity = state[j][layout_.face(axis)][face.i];
        const std::ptrdiff_t ahead = velocity > 0 ? state.stride(axis) : -state.stride(axis);
        const ConstRow upwind{state[j][0] + face.i - (velocity > 0 ? ahead : 0), state[j].pitch};
        for (int v = face.first; v < layout_.carried; ++v) {
          const double rise = upwind[v][ahead] - *upwind[v];
          slopes[v] = face.has_slope[v][velocity > 0 ? 0 : 1]
                          ? clamp(*upwind[v] - upwind[v][-ahead], min(rise, 0.0), max(rise, 0.0))
                          : 0;
        }
        for (std::size_t k = 0; k < shares.size(); ++k) shares[k] = slopes[2 + fractions_[k]];
        cancel_departures(std::span(shares));
        for (std::size_t k = 0; k < shares.size(); ++k) slopes[2 + fractions_[k]] = shares[k];
        for (int v = face.first; v < layout_.carried; ++v)
          face.fluxes[v] = velocity * (*upwind[v] + 0.5 * slopes[v]);
      }
    }
  }
}

void ImmersedFluxes::replace(Axis axis, const Strip& strip, int j, Row flux) const {
  const Range faces{strip.columns.begin, strip.columns.end + (axis == Axis::x ? 1 : 0)};
  for (const Face& face : rows_[axis][j + (axis == Axis::y ? 1 : 0)]) {
    for (int v = face.first; v < layout_.carried && faces.contains(face.i); ++v)
      flux[v][face.i - faces.begin] = face.fluxes[v];
  }
}

}  // namespace slipline
