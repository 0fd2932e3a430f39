#pragma once

#include "grid/halo.hpp"
#include "grid/metrics.hpp"
#include "incompressible/implicit_stage.hpp"
#include "incompressible/sided_poisson.hpp"
#include "terms/forces.hpp"

namespace slipline {

/// Takes the variables that have a constant diffusivity through the ImplicitStage, with one
/// Helmholtz solve each. Every call is collective.
class ImplicitDiffusion {
 public:
  /// The carried variables have `roles` in the `sides`, whose ghost cells `boundaries` fills.
  ImplicitDiffusion(const Grid& grid, int state_size, const Sides& sides,
                    const std::vector<Role>& roles, const Boundaries& boundaries,
                    const Forces& forces, Profile& profile);

  /// Diffuses `stage.out`, which holds the explicit result. If `pressure` is a variable of
  /// `stage.in`, its gradient pushes u and v meanwhile.
  void diffuse(const Stage& stage, std::optional<int> pressure = {});
  /// Call it when `stage.out` is final.
  void remember(const Stage& stage);

 private:
  struct Unknown {
    int variable;
    double diffusivity;
    std::shared_ptr<SidedPoisson> solver;  ///< shared with others of the same equation
  };

  /// The integrals of the Laplacian of a variable over the cells of row j.
  void laplacian(const Field& state, int variable, int j, double* integrals) const;
  /// Adds `factor` times those of the gradient of a variable.
  void add_gradient(const Field& state, int variable, Axis axis, double factor, int j,
                    double* integrals) const;

  const Grid& grid_;
  const Boundaries& boundaries_;
  Metrics metrics_;
  std::vector<Unknown> unknowns_;
  Halo halo_;
  Field memory_;
};

}  // namespace slipline
