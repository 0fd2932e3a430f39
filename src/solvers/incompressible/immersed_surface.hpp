#pragma once

#include "mesh/field.hpp"
#include "physics/boundaries/surfaces.hpp"
#include "physics/terms/diffusivities.hpp"
#include "solvers/incompressible/implicit_diffusion.hpp"

namespace slipline {

/// The stress of a wall that slides, over the viscosity, which the normal derivative of the
/// velocity leaves out. It has no net force, but a torque.
Point sliding_stress(const Mesh& mesh, const CutCell& cut, const WallPiece& wall, double time);

/// Collective. As SolutionReader::wall_values, for incompressible flow that carries `system`, with
/// its pressure as the variable `pressure`. The values are fitted to the nodes near each piece,
/// since what a single node passes to the wall depends on how the wall lies in its cell.
void fit_wall_values(const Grid& grid, const ImplicitDiffusion& diffusion, const System& system,
                     int pressure, const Field& state, double time, std::span<double> values);

}  // namespace slipline
