#pragma once

#include "physics/boundaries/turning_gradient.hpp"
#include "physics/terms/physics.hpp"

namespace slipline {

/// The radial diffusion of a vector that turns with its ring, in axisymmetric incompressible flow:
/// the radial velocity, the swirl or the vorticity. Its Laplacian has a further term -q / r^2, and
/// the two together are d(r^3 d(q / r)/dr)/dr / r^2.
class RingDiffusion {
 public:
  explicit RingDiffusion(const TermContext& context)
      : sides_(context.sides), grid_(context.grid), rows_(1, widest_strip(grid_), 3) {
    for (const Role role : context.system.roles()) {
      const bool turns = !context.system.has_density() &&
                         diffusion_weighting(grid_.mesh(), role) == Weighting::moment;
      weightings_.push_back(turns ? std::optional(flux_weighting(role)) : std::nullopt);
    }
  }

  bool turns(int variable, Axis axis) const { return axis == Axis::y && weightings_[variable]; }

  /// As Term::add_fluxes along y, for a variable that turns.
  void add_fluxes(int variable, const Strip& strip, int j, const double* below, const double* above,
                  Coefficient diffusivity, double* flux) {
    const bool is_kept = weightings_[variable] != Weighting::moment;
    if (is_kept) kept_ = variable;
    double* stress = is_kept ? stresses(j) : rows_[2][0];
    find_turning_gradients(sides_, variable, strip, j, below, above, stress);
    for (int i = 0, n = strip.width(); i < n; i += lanes) {
      const Batch own = diffusivity.at(i) * load(stress + i);
      store(stress + i, own);
      store(flux + i, load(flux + i) - own);
    }
  }

  /// As Term::add_ring_forces. Only the swirl's fluxes count with r^2 as they are.
  void add_forces(const Strip& strip, int j, Row rates) {
    if (!kept_) return;
    const Rings::Curvatures wanted = grid_.rings().curvatures(Weighting::moment, 0, j);
    const Rings::Curvatures taken =
        grid_.rings().curvatures(weightings_[*kept_].value_or(Weighting::ring), 0, j);
    const Rings::Curvatures lacking{{nullptr, wanted.lower.constant - taken.lower.constant},
                                    {nullptr, wanted.upper.constant - taken.upper.constant}};
    double* own = rates[*kept_];
    const double* below = stresses(j - 1);
    const double* above = stresses(j);
    for (int i = 0, n = strip.width(); i < n; i += lanes)
      store(own + i, load(own + i) + lacking.loss(i, below, above));
  }

 private:
  /// On the faces above row j.
  double* stresses(int j) { return rows_[(j + margin) % 2][0]; }

  const Boundaries& sides_;
  const Grid& grid_;
  std::vector<std::optional<Weighting>> weightings_;  ///< of the fluxes of each variable that turns
  std::optional<int> kept_;                           ///< the one whose stresses are kept
  RowBuffer rows_;
};

}  // namespace slipline
