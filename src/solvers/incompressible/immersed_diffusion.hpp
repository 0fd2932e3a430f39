#pragma once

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
  /// Sets `values` to the capacity of each cell of row j, as a share of its area, plus `weight`
  /// times its conductance to the walls over that area.
  void find_capacities(int j, double weight, double* values) const;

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
