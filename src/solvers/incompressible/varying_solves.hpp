#pragma once

#include "numerics/poisson/varying_helmholtz.hpp"
#include "physics/boundaries/boundaries.hpp"
#include "physics/terms/coefficients.hpp"
#include "physics/terms/transposed_stress.hpp"
#include "solvers/context.hpp"
#include "solvers/incompressible/diffusivity.hpp"
#include "solvers/incompressible/immersed_diffusion.hpp"

namespace slipline {

/// The diffusivities that vary, the viscosity among them, and their implicit solves. Making it, and
/// what finds or solves, is collective.
class VaryingSolves {
 public:
  /// `shear_rate` is as in TermContext.
  VaryingSolves(const SolverContext& context, const Boundaries& boundaries,
                const Field* shear_rate);

  /// Finds the diffusivities and the TransposedStress for the fields of `state`, which needs ghost
  /// cells.
  void find_diffusivities(const Field& state, double time);

  /// Of the k-th variable whose diffusivity varies.
  Diffusivity diffusivity(int k) const { return {0, &found_, Diffusivity::runs * k}; }

  /// Adds the force of that stress on a variable to the `integrals` over the cells of row j.
  void add_transposed_stress(int variable, int j, double* integrals) const;

  /// Adds to the k-th variable the solution u of u / dt - div(D grad u) = f, with the integrals of
  /// f. `at_bodies` may be null.
  void add_solution(int k, double dt, const RightHandSide& integrals,
                    const ImmersedDiffusion* at_bodies, Field& state);

 private:
  /// After the diffusivities of row j: the fluxes of the stress above it, and its forces.
  void find_stress(const Strip& strip, int j);

  const Grid& grid_;
  const Boundaries& boundaries_;
  const std::vector<int>& variables_;
  Metrics metrics_;
  Coefficients coefficients_;
  Field found_;
  std::optional<TransposedStress> stress_;  ///< if the viscosity varies
  Field forces_;
  RowBuffer fluxes_;
  std::optional<VaryingHelmholtz> solver_;  ///< if diffusion is implicit
};

}  // namespace slipline
