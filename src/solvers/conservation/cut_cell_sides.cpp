// What lies past an open side of the domain, for the cells near a wall. It follows the ghost cells
// that a sweep sees there.
#include "physics/boundaries/surfaces.hpp"
#include "solvers/conservation/cut_cell_fluxes.hpp"

namespace slipline {

CutCellFluxes::SideFace CutCellFluxes::side_face(const NearWallCells::Face& face) const {
  const std::size_t within = face.cells[0] ? 0 : 1;
  const std::size_t cell = face.cells.at(within).value_or(0);
  const SidePlace side{face.normal, within == 0};
  const CellIndex index = local_index(grid_, near_wall_.cells()[cell].index);
  return {cell, side, face.reach.at(within), sides_.segment(side, index[other(side.normal)])};
}

BoundaryValues CutCellFluxes::given_past(const Stage& stage, const SideFace& face,
                                         double widths) const {
  const NearWallCells::Cell& cell = near_wall_.cells()[face.cell];
  const Point middle = center_of(grid_.mesh(), cell.index) + cell.centroid + face.reach;
  const double width = size_of(grid_.mesh(), cell.index)[face.side.normal];
  return values_at(face.segment, middle + widths * width * outward(face.side),
                   stage.flux_time(one_step_));
}

void CutCellFluxes::read_ghost(const Stage& stage, const SideFace& face, double* w) const {
  CellIndex ghost = local_index(grid_, near_wall_.cells()[face.cell].index);
  ghost[face.side.normal] += face.side.upper ? 1 : -1;
  for (int v = 0; v < system_.size(); ++v) w[v] = stage.in[ghost.y][v][ghost.x];
  system_.to_primitive(w, w);
}

void CutCellFluxes::find_outside(const Stage& stage, const SideFace& face, const double* inside,
                                 double* outside) const {
  const Segment& segment = face.segment;
  if (segment.gives_ghosts) {
    // Data may jump at the side, so the state on the face counts only as far as the two ghost cells
    // lead to it.
    const BoundaryValues on_face = given_past(stage, face, 0);
    const BoundaryValues first = given_past(stage, face, 0.5);
    const BoundaryValues second = given_past(stage, face, 1.5);
    for (int v = 0; v < system_.size(); ++v) {
      const double room = abs(first[v] - second[v]);
      outside[v] = clamp(on_face[v], first[v] - room, first[v] + room);
    }
    return;
  }
  std::copy_n(inside, system_.size(), outside);
  if (segment.is_wall) return;
  if (segment.has_rule() || segment.is_one_way) return read_ghost(stage, face, outside);
  // A copy of the cell, level across the side: gas that enters with a slope would feed it.
  Point along = face.reach;
  along[face.side.normal] = 0;
  profiles_.at(face.cell, along, outside);
}

/// As Boundaries::impose_on_diffusion.
std::optional<Outside> CutCellFluxes::diffused_outside(const Stage& stage,
                                                       const SideFace& face) const {
  if (face.segment.gives_ghosts) return Outside{given_past(stage, face, 0.5), false};
  if (!face.segment.gives_inflow) return std::nullopt;
  Outside inlet{given_past(stage, face, 0), true};
  if (dot({inlet.state[GasRows::x_momentum], inlet.state[GasRows::y_momentum]},
          outward(face.side)) > 0)
    return std::nullopt;
  BoundaryValues ghost{};
  read_ghost(stage, face, ghost.data());
  std::copy_n(ghost.begin(), system_.flow().size(), inlet.state.begin());
  return inlet;
}

}  // namespace slipline
