#pragma once

#include "numerics/time/stage.hpp"
#include "physics/boundaries/surfaces.hpp"
#include "solvers/incompressible/immersion.hpp"
#include "solvers/incompressible/sided_poisson.hpp"

namespace slipline {

/// The diffusion of one variable in this rank's cells that bodies touch.
class ImmersedDiffusion {
 public:
  ImmersedDiffusion(const Grid& grid, const Immersion& immersion, int variable, double diffusivity);

  /// For the variable's operator, which must not outlive this.
  SidedPoisson::Cuts cuts() const;

  /// Throws an Error, on this rank only, if what a wall gives is not finite.
  void set_time(double time);
  /// Puts right the integrals of the Laplacian over the cells of row j.
  void replace_laplacian(const Field& state, int j, double* integrals) const;
  /// Multiplies the `values` of row j by the capacities of their cells, as shares of their areas.
  void weigh(int j, double* values) const;

  /// Turns the `changes` that an explicit stage would make in whole cells of row j into those of
  /// its own cells. A node that is near a wall gets as much more inertia as keeps it stable, which
  /// changes no steady state. Call it before the sweep.
  void slow_diffusion(const Stage& stage, int j, double* changes);
  /// Gives the same inertia to the swept `values` of the row, and to the `pushes` on them.
  void slow_the_rest(int j, double* values, double* pushes) const;

  /// Calls `visit(leak, amount)` for the flux into each wall.
  template <class Visit>
  void each_leak(const Field& state, Visit visit) const {
    for (const auto& row : rows_) {
      for (const Own& own : row) {
        auto given = own.given.begin();
        for (const Immersion::Couplings::Leak& leak : own.couplings->leaks)
          visit(leak,
                -diffusivity_ * given++->inflow(leak, state[own.cell.y][variable_][own.cell.x]));
      }
    }
  }

 private:
  /// What a wall gives at a leak.
  struct Given {
    double value = 0;
    double source = 0;

    /// Over the diffusivity.
    double inflow(const Immersion::Couplings::Leak& leak, double inside) const {
      return leak.conductance * (value - inside) + source;
    }
  };

  Given given_at(const Immersion::Couplings::Leak& leak, double time, double& conductance) const;

  struct Own {
    CellIndex cell;  ///< local
    const Immersion::Couplings* couplings;
    std::array<double, 4> conductances;
    std::vector<Given> given;  ///< at the leaks
    double unchanged = 0;      ///< what the stage in hand would give with no tendency
    double response = 0;       ///< the share of a tendency that it takes
  };

  const Grid& grid_;
  const Immersion& immersion_;
  int variable_;
  double diffusivity_;
  bool has_changing_transfer_ = false;
  std::vector<Immersion::Couplings> couplings_;
  std::vector<std::vector<Own>> rows_;
  std::vector<std::vector<Range>> solid_;
  std::optional<double> time_;
};

}  // namespace slipline
