/// What the walls with a Transfer add to diffusion. Their ghost cells are mirrors, through which
/// nothing diffuses.
#pragma once

#include "mesh/cut_mesh.hpp"
#include "physics/boundaries/boundaries.hpp"

namespace slipline {

/// The conductance between a side and the cells beside it, at a conductivity of 1.
inline double unit_conductance(const Mesh& mesh, SidePlace side) {
  const GridAxis& cells = mesh[side.normal];
  return 2 / cells.width(side.upper ? cells.cells() - 1 : 0);
}

/// Adds to the `flux` of a variable on the faces of FluxScheme::x_fluxes(j) or y_fluxes(j). `below`
/// and `above` are its values on their two sides, and `conductivity(i)` is that of a face.
template <class Conductivity>
void add_transfer_fluxes(const Boundaries& sides, int variable, Axis axis, const Strip& strip,
                         int j, const double* below, const double* above, double* flux,
                         Conductivity conductivity) {
  sides.each_face(axis, strip, j, &Segment::has_transfers,
                  [&](SidePlace side, int i, const Segment& segment, ConstRow given) {
                    const Transfer* wall = segment.transfer_of(variable);
                    if (wall == nullptr) return;
                    const double inflow =
                        wall->inflow(given, (side.upper ? below : above)[i],
                                     conductivity(i) * unit_conductance(sides.grid().mesh(), side));
                    flux[i] += side.upper ? -inflow : inflow;
                  });
}

/// Adds `factor` times what the cells of row j gain, whose `values` are those of the variable.
/// `conductivity(side, i)` is that of a cell's face.
template <class Conductivity>
void add_transfer_integrals(const Boundaries& sides, int variable, int j, const double* values,
                            double factor, double* integrals, Conductivity conductivity) {
  const Grid& grid = sides.grid();
  const Mesh& mesh = grid.mesh();
  for (const SidePlace side : all_sides) {
    sides.each_face(side, {0, j, grid.cells(Axis::x)}, &Segment::has_transfers,
                    [&](int i, const Segment& segment, ConstRow given) {
                      const Transfer* wall = segment.transfer_of(variable);
                      if (wall == nullptr) return;
                      const CellIndex cell{grid.global(Axis::x, i), grid.global(Axis::y, j)};
                      integrals[i] +=
                          factor * open_share(mesh, cell, side) * length_of(mesh, cell, side) *
                          ring_share(mesh, cell, side) *
                          wall->inflow(given, values[i],
                                       conductivity(side, i) * unit_conductance(mesh, side));
                    });
  }
}

}  // namespace slipline
