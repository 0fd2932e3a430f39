#pragma once

#include "numerics/poisson/varying_helmholtz.hpp"
#include "numerics/time/stage.hpp"
#include "physics/boundaries/surfaces.hpp"
#include "solvers/incompressible/diffusivity.hpp"
#include "solvers/incompressible/immersion.hpp"
#include "solvers/incompressible/sided_poisson.hpp"

namespace slipline {

/// The diffusion of one variable in this rank's cells that bodies touch.
class ImmersedDiffusion {
 public:
  ImmersedDiffusion(const Grid& grid, const Immersion& immersion, int variable, Weighting weighting,
                    Diffusivity diffusivity);

  /// For the variable's operator, which must not outlive this.
  SidedPoisson::Cuts cuts() const;

  /// The same for a local cell, if the diffusivity varies.
  void cut(CellIndex cell, VaryingHelmholtz::Cell& whole) const;

  /// The operator needs those of all walls, so every rank finds them, and throws any Error alike.
  void set_conductances(double time);
  /// Throws an Error, on this rank only, if what a wall gives is not finite.
  void set_time(double time);
  void forget_time() { time_ = conductances_time_ = std::nullopt; }

  /// Puts right the integrals of the diffusion over the cells of row j, over Diffusivity::factor.
  void replace_laplacian(const Field& state, int j, double* integrals) const;
  /// Multiplies the `values` of row j by the capacities of their cells, as shares of their areas.
  void weigh(int j, double* values) const;

  /// Turns the `changes` that an explicit stage would make in whole cells of row j into those of
  /// its own cells. A node that is near a wall gets as much more inertia as keeps it stable, which
  /// changes no steady state. Call it before the sweep.
  void slow_diffusion(const Stage& stage, int j, double* changes);
  /// Gives the same inertia to the swept `values` of the row, and to the `pushes` on them.
  void slow_the_rest(const Stage& stage, int j, double* values, double* pushes);

  /// Takes what a wall has gained from the fluid at a leak, from a cell at y = `height`.
  using Gain = std::function<void(const Immersion::Couplings::Leak&, double height, double amount)>;
  /// After the walls have moved for dt, draws the nodes beside them towards the profile between the
  /// wall and their neighbours: the more, the greater a part of its distance the wall has covered.
  /// A node so has the wall's value by the time that it is covered, and a new one starts in line.
  void settle(Field& state, double time, double dt, const Gain& gain) const;

  /// Calls `visit(leak, height, amount)` for the flux into each wall, from a cell at y = `height`.
  template <class Visit>
  void each_leak(const Field& state, Visit visit) const {
    for (const auto& row : rows_) {
      for (const Own& own : row) {
        const double height = grid_.mesh().y.center(own.couplings->cell.y);
        const double scale = -diffusivity_.factor() * grid_.depth(own.cell.y);
        const double lag = lag_of(own, state);
        each_exchange(own, [&](const Leak& leak, const Exchange& exchange) {
          visit(leak, height,
                scale * exchange.inflow(state[own.cell.y][variable_][own.cell.x] + lag));
        });
      }
    }
  }

 private:
  using Leak = Immersion::Couplings::Leak;

  /// What a wall gives at a leak.
  struct Given {
    double value = 0;
    std::optional<double> transfer{};
    double flux = 0;
  };

  /// What passes there, over the diffusivity.
  struct Exchange {
    double conductance;
    double value;
    double source;

    double inflow(double inside) const { return conductance * (value - inside) + source; }
  };

  Given given_at(const Immersion::Couplings& couplings, const Leak& leak, double time) const;
  Exchange exchange_of(const Immersion::Couplings& couplings, const Leak& leak, const Given& given,
                       double diffusivity) const;

  struct Own {
    CellIndex cell;  ///< local
    const Immersion::Couplings* couplings;
    std::array<double, 4> conductances;
    std::array<double, 4> levers;  ///< its own over that of each neighbour
    std::vector<Given> given;      ///< at the leaks
    double unchanged = 0;          ///< what the stage in hand would give with no tendency
    double response = 0;           ///< the share of a tendency that it takes
    double pushed = 0;             ///< the integral of the tendency of all but diffusion
  };

  /// The integral of the diffusion over a cell, over Diffusivity::factor.
  double laplacian_in(const Own& own, const Field& state) const;
  /// How far the inertia of slow_diffusion has kept a node from following a wall that moves. The
  /// flux that this lag drives into the wall only feeds that inertia, and is no load.
  double lag_of(const Own& own, const Field& state) const;

  /// Calls `visit(leak, exchange)`, with the exchange over Diffusivity::factor.
  template <class Visit>
  void each_exchange(const Own& own, Visit visit) const {
    const double whole = max(diffusivity_.in_cells(own.cell.y).of_cell(own.cell.x), 1e-150);
    const double share = diffusivity_.varying != nullptr ? whole : 1;
    auto given = own.given.begin();
    for (const Leak& leak : own.couplings->leaks) {
      const auto [conductance, value, source] = exchange_of(*own.couplings, leak, *given++, whole);
      visit(leak, Exchange{share * conductance, value, share * source});
    }
  }

  const Grid& grid_;
  const Immersion& immersion_;
  int variable_;
  AxisLaplacian radii_;
  Diffusivity diffusivity_;
  bool has_changing_transfer_ = false;
  std::vector<Immersion::Couplings> couplings_;
  std::vector<std::vector<Own>> rows_;
  std::vector<std::vector<Range>> solid_;
  std::optional<double> conductances_time_;
  std::optional<double> time_;
};

}  // namespace slipline
