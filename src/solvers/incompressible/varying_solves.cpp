#include "solvers/incompressible/varying_solves.hpp"

#include "mesh/diffusion_operator.hpp"
#include "physics/boundaries/transfer.hpp"

namespace slipline {

VaryingSolves::VaryingSolves(const SolverContext& context, const Boundaries& boundaries,
                             const Field* shear_rate)
    : grid_(context.grid),
      boundaries_(boundaries),
      variables_(context.physics.diffusivities.varying.variables),
      metrics_(grid_),
      coefficients_(grid_, context.system, context.physics.diffusivities.varying.formula,
                    shear_rate),
      found_(grid_, Diffusivity::runs * static_cast<int>(variables_.size())),
      fluxes_(2, widest_strip(grid_), 3) {
  if (context.stepping.is_implicit) solver_.emplace(grid_, context.profile);
  if (!context.physics.diffusivities.varying_viscosity) return;
  stress_.emplace(grid_, metrics_);
  forces_ = Field(grid_, 2);
}

/// A guess may be a state that has no diffusivity. The step's result is checked.
void VaryingSolves::find_diffusivities(const Field& state, double time) {
  const int rows = grid_.cells(Axis::y);
  for_each_part({0, grid_.cells(Axis::x)}, strip_width, [&](Range columns) {
    const Strip strip{&state, &state, columns, {0, rows}, time};
    const auto keep = [&](ConstRow found, int run, int row) {
      for (int k = 0; k < std::ssize(variables_); ++k) {
        double* kept = found_[row][Diffusivity::runs * k + run] + columns.begin;
        for (int i = 0; i < columns.size() + (run == Diffusivity::x_faces ? 1 : 0); ++i)
          kept[i] = found[k][i] > 0 && found[k][i] < infinity ? found[k][i] : 0;
      }
    };
    coefficients_.start();
    if (stress_) stress_->start();
    for (int j = -1; j < rows; ++j) {
      keep(coefficients_.on_faces(Axis::y, strip, j, metrics_), Diffusivity::y_faces, j + 1);
      if (j >= 0)
        keep(coefficients_.on_faces(Axis::x, strip, j, metrics_), Diffusivity::x_faces, j);
      if (j >= 0) keep(coefficients_.in_cells(strip, j), Diffusivity::cells, j);
      if (stress_) find_stress(strip, j);
    }
  });
}

[[gnu::flatten]] void VaryingSolves::find_stress(const Strip& strip, int j) {
  const int first = strip.columns.begin;
  const auto find = [&](Axis axis, int row, Row flux) {
    for (int v = 0; v < 2; ++v) std::fill_n(flux[v], strip.width() + 1, 0.0);
    stress_.value().add_fluxes(axis, strip, j, diffusivity(0).on_faces(axis, row).run + first,
                               flux);
  };
  const Row above = fluxes_[(j + margin) % 2];
  const Row below = fluxes_[(j + margin + 1) % 2];
  const Row left = fluxes_[2];
  find(Axis::y, j + 1, above);
  if (j < 0) return;
  find(Axis::x, j, left);
  for (int v = 0; v < 2; ++v) {
    const FaceShares shares = v == 0 ? grid_.face_shares(j) : FaceShares();
    for (int i = 0, n = strip.width(); i < n; i += lanes) {
      store(forces_[j][v] + first + i,
            (load(left[v] + i) - load(left[v] + i + 1)) * metrics_.y(j).width +
                (shares.lower * load(below[v] + i) - shares.upper * load(above[v] + i)) *
                    metrics_.x(first + i).width);
    }
  }
}

void VaryingSolves::add_transposed_stress(int variable, int j, double* integrals) const {
  if (stress_ && variable < 2)
    transform({integrals}, forces_[j].from(variable), {integrals}, 1, grid_.cells(Axis::x),
              std::plus());
}

/// The ghost cell of a side that holds a value is the mirror image, so it doubles the conductance.
void VaryingSolves::add_solution(int k, double dt, const RightHandSide& integrals,
                                 const ImmersedDiffusion* at_bodies, Field& state) {
  const int v = variables_[k];
  const Role role = boundaries_.role(v);
  const auto conductance = [&](PerAxis<int> cell, SidePlace face) {
    const Axis normal = face.normal;
    const double own = diffusivity(k).on_face(cell, face);
    double factor = 1;
    boundaries_.each_face(
        face, {cell.x, cell.y, 1}, [](const Segment& /*any*/) { return true; },
        [&](int /*i*/, const Segment& segment, ConstRow given) {
          const Transfer* wall = segment.transfer_of(v);
          factor = wall != nullptr
                       ? 2 * wall->held_share(given, own * unit_conductance(grid_.mesh(), face))
                   : segment.fixes(v, role, normal) ? 2
                                                    : 0;
        });
    return factor * own * metrics_.cell(normal, cell[normal] + (face.upper ? 1 : 0)).per_gap *
           metrics_.cell(other(normal), cell[other(normal)]).width;
  };
  const auto cells = [&](PerAxis<int> cell) {
    VaryingHelmholtz::Cell own;
    for (const SidePlace face : all_sides)
      own.conductances.at(index(face)) = conductance(cell, face);
    if (at_bodies != nullptr) at_bodies->cut(cell, own);
    return own;
  };
  solver_.value().add_solution(cells, diffusion_weighting(grid_.mesh(), role), 1 / dt, integrals,
                               state, v);
}

}  // namespace slipline
