#pragma once

#include "mesh/halo.hpp"
#include "mesh/metrics.hpp"
#include "numerics/time/stage.hpp"
#include "physics/boundaries/boundaries.hpp"
#include "solvers/context.hpp"
#include "solvers/incompressible/immersed_diffusion.hpp"
#include "solvers/incompressible/sided_poisson.hpp"

namespace slipline {

/// Takes the variables that have a constant diffusivity through the implicit half of a stage, with
/// one Helmholtz solve each. Every call is collective. Since the sweep knows no body, diffusion
/// beside bodies comes this way even if it is explicit.
class ImplicitDiffusion {
 public:
  /// The carried variables have `roles` in the sides, whose ghost cells `boundaries` fills.
  ImplicitDiffusion(const SolverContext& context, int state_size, const std::vector<Role>& roles,
                    const Boundaries& boundaries, const Immersion* immersion);

  /// Adds `factor` times the integrals of a force along an axis over the cells of row j.
  using Push = std::function<void(Axis, double factor, int j, double* integrals)>;

  /// Throws an Error, on this rank only, if what a body gives is not finite.
  void set_time(double time);
  /// Call it before the sweep.
  void begin(const Stage& stage);
  /// Diffuses `stage.out`, which holds the explicit result. `push` acts on u and v meanwhile.
  void diffuse(const Stage& stage, const Push& push = {});
  /// The diffusion along the bodies of the k-th variable that diffuses.
  const ImmersedDiffusion& at_bodies(std::size_t k) const { return *unknowns_[k].at_bodies; }
  /// Call it when `stage.out` is final.
  void remember(const Stage& stage);

 private:
  struct Unknown {
    int variable;
    double diffusivity;
    std::unique_ptr<ImmersedDiffusion> at_bodies;
    std::shared_ptr<SidedPoisson>
        solver;  ///< shared with others of the same equation; null if explicit
  };

  /// The integrals of the Laplacian of a variable over the cells of row j.
  void laplacian(const Field& state, const Unknown& unknown, int j, double* integrals) const;
  /// What an explicit step makes of the change that a whole cell of row j would have. A node that
  /// is near a wall gets as much more inertia as keeps it stable, which changes no steady state.
  void find_responses(const Unknown& unknown, double dt, int j, double* capacities,
                      double* responses) const;
  void diffuse_explicitly(const Stage& stage, const Push& push);

  const Grid& grid_;
  const Boundaries& boundaries_;
  Metrics metrics_;
  std::vector<Unknown> unknowns_;
  Halo halo_;
  Field memory_;
  Field saved_;  ///< only with bodies
  RowBuffer rows_;
};

}  // namespace slipline
