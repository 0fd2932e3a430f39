/// The boundary conditions on the surfaces of bodies.
#pragma once

#include "mesh/cut_mesh.hpp"
#include "physics/boundaries/condition.hpp"

namespace slipline {

inline const BoundaryCondition& condition_on(const Mesh& mesh, const WallPiece& wall) {
  return *mesh.cuts->body_of(wall).surface;
}

/// Whether what values_on gives changes with time.
inline bool is_unsteady(const Mesh& mesh, const WallPiece& wall) {
  const Body& body = mesh.cuts->body_of(wall);
  return body.motion || body.surface->values.unsteady;
}

/// What a wall gives at a place, by slot.
BoundaryValues values_at(const BoundaryCondition& wall, Point place, double time);

/// The same on a piece of a body, with any blowing and the body's own motion in the velocity, which
/// is in the slots from `first` on.
BoundaryValues values_on(const Mesh& mesh, const WallPiece& wall, Point place, double time,
                         int first = 0);

/// The bodies that give values which change with time, for a system of `variables`.
std::vector<Forcing> surface_forcings(const Grid& grid, int variables);

}  // namespace slipline
