#include "terms/source.hpp"

namespace slipline {

Source::Source(const Grid& grid, int variables, const Forces& forces)
    : grid_(grid),
      variables_(variables),
      forces_(forces),
      has_gravity_(forces.gravity.x != 0 || forces.gravity.y != 0),
      rate_(variables, grid.cells(Axis::x)) {
  if (!forces.source) return;
  if (!forces.source.unsteady) steady_.emplace(grid, variables);
  // An unsteady one is evaluated too, so that a bad expression is refused before step 1.
  const Range columns = grid.with_ghosts(Axis::x);
  const Range rows = grid.with_ghosts(Axis::y);
  grid.comm().agree([&] {
    for (int j = rows.begin; j < rows.end; ++j) {
      evaluate({columns.begin, j, columns.size()}, 0,
               (steady_ ? (*steady_)[j] : rate_[0]) + columns.begin);
    }
  });
}

/// A ghost cell takes the source of the cell that it copies.
void Source::evaluate(Span cells, double time, Row rate) const {
  const Mesh& mesh = grid_.mesh();
  const CellFunction source = sample(mesh, forces_.source, variables_, time, forces_.sampling);
  std::array<double, max_variables> values{};
  for (int i = 0; i < cells.n; ++i) {
    source(mesh.x.image(grid_.global(Axis::x, cells.i + i)),
           mesh.y.image(grid_.global(Axis::y, cells.j)), values.data());
    for (int v = 0; v < variables_; ++v) rate[v][i] = values[static_cast<std::size_t>(v)];
  }
}

void Source::find_rate(const Field& state, Span cells, double time, double tau,
                       RankReport& report) {
  const Row rate = rate_[0];
  if (steady_) {
    copy((*steady_)[cells.j] + cells.i, rate, variables_, cells.n);
  } else if (forces_.source) {
    report.watch([&] { evaluate(cells, time + 0.5 * tau, rate); });
  }
  if (!has_gravity_) return;
  const auto [gx, gy] = forces_.gravity;
  for (int i = 0; i < cells.n; i += lanes) {
    using Gas = Vector<Batch, 4>;
    const Gas q = load<4>(state[cells.j] + cells.i, i);
    Gas change = forces_.source ? load<4>(rate, i) : Batch(0.0) * q;
    const Batch density = q[0] + 0.5 * tau * change[0];
    change[1] += density * gx;
    change[2] += density * gy;
    change[3] += (q[1] + 0.5 * tau * change[1]) * gx + (q[2] + 0.5 * tau * change[2]) * gy;
    store(rate, i, change);
  }
}

void Source::add(const Field& in, Field& out, Span cells, double factor) {
  for (int v = 0; v < variables_; ++v) {
    const double* from = in[cells.j][v] + cells.i;
    const double* rate = rate_[0][v];
    double* to = out[cells.j][v] + cells.i;
    for_each_batch(cells.n, [&](int i, auto inside) {
      store(to + i, inside(load(from + i) + factor * load(rate + i), load(to + i)));
    });
  }
}

void Source::sweep_together(Sweep& sweep, const Stage& stage, RankReport& report,
                            const Sweep::Hooks& hooks) {
  if (!acts()) return sweep.run(stage, hooks);
  const double factor = stage.base != nullptr ? stage.weight * stage.dt : stage.dt;
  Sweep::Hooks with_source = hooks;
  with_source.before = [&](Span cells) { find_rate(stage.in, cells, stage.time, 0, report); };
  with_source.after = [&](Span cells) {
    add(stage.out, stage.out, cells, factor);
    if (hooks.after) hooks.after(cells);
  };
  sweep.run(stage, with_source);
}

void Source::act_alone(const Field& in, Field& out, Span cells, double time, double tau,
                       RankReport& report) {
  find_rate(in, cells, time, tau, report);
  add(in, out, cells, tau);
}

}  // namespace slipline
