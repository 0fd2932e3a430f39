#include "solvers/conservation/local_steps.hpp"

#include "mesh/diffusion_operator.hpp"

namespace slipline {

LocalSteps::LocalSteps(const SolverContext& context)
    : grid_(context.grid),
      gas_(*context.system.gas()),
      variables_(context.system.size()),
      factors_(grid_, 1),
      speeds_(2, grid_.cells(Axis::x), 3),
      held_(variables_, widest_strip(grid_)) {}

ConstRow LocalSteps::speeds(const Field& state, int j) {
  if (!grid_.is_2d()) j = 0;
  return speeds_.get(j, [&](Row whole) {
    const Row row = whole - 1;
    const ConstRow q = state[j] - 1;
    const int n = grid_.cells(Axis::x) + 2;
    const double gamma = gas_.has_energy() ? gas_.cp() / gas_.cv() : 1;
    gas_.p_over_rho(q, row[0], n);
    for (int i = 0; i < n; i += lanes) {
      const Batch sound = sqrt(gamma * max(load(row[0] + i), Batch(0.0)));
      const Batch volume = 1.0 / load(q[GasRows::mass] + i);
      store(row[0] + i, abs(load(q[GasRows::x_momentum] + i) * volume) + sound);
      store(row[1] + i, abs(load(q[GasRows::y_momentum] + i) * volume) + sound);
    }
  });
}

/// The waves of its neighbours enter a cell, so they count too.
[[gnu::flatten]] void LocalSteps::find_factors(const Field& state,
                                               const std::function<RowGeometry(int j)>& geometry) {
  const Batch fastest(max(rates_.all.stable, rates_.all.accurate));
  const double diffusivity = rates_.diffusion / diffusive_rate_on(grid_.mesh());
  const double of_sources = max(rates_.all.stable - rates_.waves - rates_.diffusion, 0.0);
  speeds_.clear();
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    const Stencil rows{speeds(state, j - 1), speeds(state, j), speeds(state, j + 1)};
    const RowGeometry cells = geometry(j);
    double* factors = factors_[j][0];
    for (int i = 0, n = grid_.cells(Axis::x); i < n; i += lanes) {
      const auto around = [&](int along) {
        const double* at = rows.at[along] + i;
        return max(max(load(at), max(load(at - 1), load(at + 1))),
                   max(load(rows.before[along] + i), load(rows.after[along] + i)));
      };
      const Batch per_dx = load(cells.per_dx + i);
      const Batch rate = around(0) * per_dx + around(1) * cells.per_dy + of_sources +
                         2 * diffusivity * (square(per_dx) + square(cells.per_dy));
      store(factors + i, max(fastest / max(rate, Batch(rates_.all.accurate)), Batch(1.0)));
    }
  }
}

void LocalSteps::hold(const Stage& stage, Span cells) {
  const ConstRow in = stage.in[cells.j] + cells.i;
  transform(stage.base != nullptr ? (*stage.base)[cells.j] + cells.i : in, in, held_[0], variables_,
            cells.n, [weight = stage.weight](const Batch& base, const Batch& own) {
              return base + weight * (own - base);
            });
}

void LocalSteps::lengthen(const Stage& stage, Span cells) const {
  const double* factors = factors_[cells.j][0] + cells.i;
  for (int v = 0; v < variables_; ++v) {
    for_each_batch(cells.n, [&, held = held_[0][v], out = stage.out[cells.j][v] + cells.i](
                                int i, auto inside) {
      const Batch change = load(out + i) - load(held + i);
      store(out + i, inside(load(held + i) + load(factors + i) * change, load(out + i)));
    });
  }
}

}  // namespace slipline
