#pragma once

#include "grid/halo.hpp"
#include "grid/metrics.hpp"
#include "incompressible/immersed_diffusion.hpp"
#include "incompressible/implicit_stage.hpp"
#include "incompressible/sided_poisson.hpp"
#include "terms/forces.hpp"

namespace slipline {

/// Takes the variables that have a constant diffusivity through the ImplicitStage, with one
/// Helmholtz solve each. Every call is collective. Diffusion beside bodies always comes this way,
/// since a wall may be very near a centre; if it is to be explicit, only the walls are solved for.
class ImplicitDiffusion {
 public:
  /// The carried variables have `roles` in the `sides`, whose ghost cells `boundaries` fills.
  ImplicitDiffusion(const Grid& grid, int state_size, const Sides& sides,
                    const std::vector<Role>& roles, const Boundaries& boundaries,
                    const Forces& forces, const Immersion* immersion, Profile& profile);

  /// Adds `factor` times the integrals of a force along an axis over the cells of row j.
  using Push = std::function<void(Axis, double factor, int j, double* integrals)>;

  /// Throws an Error, on this rank only, if what a body gives is not finite.
  void set_time(double time);
  /// Diffuses `stage.out`, which holds the explicit result. `push` acts on u and v meanwhile.
  void diffuse(const Stage& stage, const Push& push = {});
  /// That of the k-th variable which diffuses, if there are bodies.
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
  void laplacian(const Field& state, int variable, int j, double* integrals) const;

  const Grid& grid_;
  const Boundaries& boundaries_;
  Metrics metrics_;
  std::vector<Unknown> unknowns_;
  Halo halo_;
  Field memory_;
  RowBuffer changes_;
};

}  // namespace slipline
