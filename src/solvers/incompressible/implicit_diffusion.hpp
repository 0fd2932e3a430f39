#pragma once

#include "mesh/halo.hpp"
#include "mesh/metrics.hpp"
#include "numerics/time/stage.hpp"
#include "physics/boundaries/boundaries.hpp"
#include "solvers/context.hpp"
#include "solvers/incompressible/immersed_diffusion.hpp"
#include "solvers/incompressible/sided_poisson.hpp"
#include "solvers/incompressible/varying_solves.hpp"

namespace slipline {

/// Takes the variables that diffuse through the implicit half of a stage, with one Helmholtz solve
/// each in a pass. Making it, `follow_bodies` and `diffuse` are collective. Since the sweep knows
/// no body, diffusion beside bodies comes this way even if it is explicit.
class ImplicitDiffusion {
 public:
  /// The carried variables have `roles` in the sides, whose ghost cells `boundaries` fills.
  ImplicitDiffusion(const SolverContext& context, int state_size, const std::vector<Role>& roles,
                    const Boundaries& boundaries, const Immersion* immersion,
                    const Field* shear_rate);

  /// Finds the diffusivities that vary, for the fields of `state`. They serve all later calls.
  void find_diffusivities(const Field& state, double time) {
    if (varying_) varying_->find_diffusivities(state, time);
  }

  /// Of any variable; 0 if it does not diffuse.
  Diffusivity diffusivity(int variable) const {
    const auto found = std::ranges::find(unknowns_, variable, &Unknown::variable);
    return found != unknowns_.end() ? found->diffusivity : Diffusivity();
  }

  /// Adds `factor` times the integrals of a force along an axis over the cells of row j.
  using Push = std::function<void(Axis, double factor, int j, double* integrals)>;

  /// What one of the StagePasses takes besides the stage.
  struct Pass {
    bool is_first;
    const Field* gains;  ///< what sources add in the implicit half, or null
    Push push{};         ///< acts on u and v meanwhile
  };

  /// As ImmersedDiffusion::set_conductances.
  void set_conductances(double time);
  /// Throws an Error, on this rank only, if what a body gives is not finite.
  void set_time(double time);
  /// Call it when the bodies have new courses.
  void forget_time();
  /// Call it when they have moved.
  void follow_bodies(const Immersion& immersion);
  /// Call it before the sweep.
  void begin(const Stage& stage);
  /// Diffuses `stage.out`, which holds the explicit result before the first pass.
  void diffuse(const Stage& stage, const Pass& pass);
  /// Calls `visit(variable, leak, height, amount)` as ImmersedDiffusion::each_leak.
  template <class Visit>
  void each_leak(const Field& state, Visit visit) const {
    for (const Unknown& unknown : unknowns_) {
      unknown.at_bodies->each_leak(state, [&](const auto& leak, double height, double amount) {
        visit(unknown.variable, leak, height, amount);
      });
    }
  }
  /// As ImmersedDiffusion::settle, with `visit` as in each_leak.
  template <class Visit>
  void settle(Field& state, double time, double dt, Visit visit) const {
    for (const Unknown& unknown : unknowns_) {
      unknown.at_bodies->settle(state, time, dt,
                                [&](const auto& leak, double height, double amount) {
                                  visit(unknown.variable, leak, height, amount / dt);
                                });
    }
  }
  /// Call it when `stage.out` is final.
  void remember(const Stage& stage);

 private:
  struct Unknown {
    int variable;
    Diffusivity diffusivity;
    std::unique_ptr<ImmersedDiffusion> at_bodies;
    std::shared_ptr<SidedPoisson>
        solver;  ///< shared with others of the same equation; null if explicit or varying
    bool is_transferred = false;  ///< by some wall
    bool is_explicit = false;
  };

  /// The integrals of the diffusion of a variable over the cells of row j, over
  /// Diffusivity::factor.
  void laplacian(const Field& state, const Unknown& unknown, int j, double* integrals);

  /// The same, with no regard for bodies and transfers, in rings or with a diffusivity that varies.
  void weighted_laplacian(const Field& state, const Unknown& unknown, int j, double* integrals);
  void diffuse_explicitly(const Stage& stage, const Push& push);
  /// Finds the start of the implicit half, and puts the first guess into `stage.out`.
  void start(const Stage& stage);
  /// Adds `factor` times the integrals over row j of what the k-th unknown lacks of its start and
  /// its gains.
  void add_lack(const Field& state, int k, const Field* gains, double factor, int j,
                double* integrals);

  const Grid& grid_;
  const Boundaries& boundaries_;
  Metrics metrics_;
  bool is_implicit_;
  bool has_bodies_;
  std::vector<Unknown> unknowns_;
  std::optional<VaryingSolves> varying_;
  Halo halo_;
  Field memory_;
  Field saved_;  ///< the start of the implicit half; with bodies, at first what `begin` saves
  RowBuffer rows_;
  RowBuffer turning_;  ///< the gradients on the two y faces of a row
};

}  // namespace slipline
