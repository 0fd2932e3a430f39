#include "solvers/incompressible/varying_solves.hpp"

#include "mesh/diffusion_operator.hpp"
#include "physics/boundaries/transfer.hpp"

namespace slipline {

VaryingSolves::VaryingSolves(const SolverContext& context, const Boundaries& boundaries)
    : grid_(context.grid),
      boundaries_(boundaries),
      variables_(context.physics.diffusivities.varying.variables),
      metrics_(grid_),
      coefficients_(grid_, context.system, context.physics.diffusivities.varying.formula),
      on_faces_(grid_, 2 * static_cast<int>(variables_.size())),
      solver_(grid_, context.profile) {}

/// A guess may be a state that has no diffusivity. The step's result is checked.
void VaryingSolves::find_diffusivities(const Field& state, double time) {
  const int rows = grid_.cells(Axis::y);
  for_each_part({0, grid_.cells(Axis::x)}, strip_width, [&](Range columns) {
    const Strip strip{&state, &state, columns, {0, rows}, time};
    const auto keep = [&](Axis axis, int j, int row) {
      const ConstRow found = coefficients_.on_faces(axis, strip, j, metrics_);
      for (int k = 0; k < std::ssize(variables_); ++k) {
        double* kept = on_faces_[row][2 * k + static_cast<int>(index(axis))] + columns.begin;
        for (int i = 0; i < columns.size() + (axis == Axis::x ? 1 : 0); ++i)
          kept[i] = found[k][i] > 0 && found[k][i] < infinity ? found[k][i] : 0;
      }
    };
    coefficients_.start();
    for (int j = -1; j < rows; ++j) {
      keep(Axis::y, j, j + 1);
      if (j >= 0) keep(Axis::x, j, j);
    }
  });
}

[[gnu::flatten]] void VaryingSolves::find_integrals(const Field& state, int k, int j,
                                                    double* integrals) const {
  const double* at = state[j][variables_[k]];
  for (int i = 0, n = grid_.cells(Axis::x); i < n; i += lanes) {
    const auto beta = [&](Axis axis, int upper) {
      return load(diffusivities(k, axis, j) + i + upper * on_faces_.stride(axis));
    };
    store(integrals + i, integrated_diffusion(metrics_, i, j, at + i, state.stride(Axis::y), beta));
  }
  add_transfer_integrals(
      boundaries_, variables_[k], j, at, 1, integrals, [&](SidePlace side, int i) {
        return diffusivities(k, side.normal,
                             j)[i + (side.upper ? on_faces_.stride(side.normal) : 0)];
      });
}

/// The ghost cell of a side that holds a value is the mirror image, so it doubles the conductance.
void VaryingSolves::add_solution(int k, double dt, const RightHandSide& integrals, Field& state) {
  const int v = variables_[k];
  const auto conductance = [&](PerAxis<int> cell, SidePlace face) {
    const Axis normal = face.normal;
    const Span own{cell.x, cell.y, 1};
    cell[normal] += face.upper ? 1 : 0;
    const double diffusivity = diffusivities(k, normal, cell.y)[cell.x];
    double factor = 1;
    boundaries_.each_face(
        face, own, [](const Segment& /*any*/) { return true; },
        [&](int /*i*/, const Segment& segment, ConstRow given) {
          const Transfer* wall = segment.transfer_of(v);
          factor =
              wall != nullptr
                  ? 2 * wall->held_share(given, diffusivity * unit_conductance(grid_.mesh(), face))
              : segment.fixes(v, Role::scalar, normal) ? 2
                                                       : 0;
        });
    return factor * diffusivity * metrics_.cell(normal, cell[normal]).per_gap *
           metrics_.cell(other(normal), cell[other(normal)]).width;
  };
  solver_.add_solution(conductance, 1 / dt, integrals, state, v);
}

}  // namespace slipline
