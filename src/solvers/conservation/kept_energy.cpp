#include "solvers/conservation/kept_energy.hpp"

#include "physics/laws/with_scalars.hpp"

namespace slipline {

/// Of the swirl, or else of the flow in the plane.
Batch KeptEnergy::kinetic_energy(ConstRow q, int i) const {
  const Batch density = load(q[GasRows::mass] + i);
  if (swirl_) return swirl_energy(density, load(q[*swirl_] + i));
  return 0.5 *
         (square(load(q[GasRows::x_momentum] + i)) + square(load(q[GasRows::y_momentum] + i))) /
         density;
}

[[gnu::flatten]] void KeptEnergy::hold(const Field& state, Span cells, const Stage* stage) {
  const ConstRow q = state[cells.j] + cells.i;
  const Row held = held_[0] + cells.i;
  for (int i = 0; i < cells.n; i += lanes) {
    Batch own = kinetic_energy(q, i);
    if (!swirl_) {
      const Batch density = load(q[GasRows::mass] + i);
      const Batch whole = load(q[GasRows::energy] + i);
      store(held.from(mass), i, Vector<Batch, 3>{density, whole, (whole - own) / density});
    } else if (stage != nullptr && stage->base != nullptr) {
      const Batch base = kinetic_energy((*stage->base)[cells.j] + cells.i, i);
      own = base + stage->weight * (own - base);
    }
    store(held[kinetic] + i, own);
  }
}

/// All is in differences, so that a cell which has not changed keeps its bits.
[[gnu::flatten]] void KeptEnergy::release(Field& state, Span cells) const {
  const Row q = state[cells.j] + cells.i;
  const ConstRow held = held_[0] + cells.i;
  for_each_batch(cells.n, [&](int i, auto inside) {
    const Batch now = load(q[GasRows::energy] + i);
    const Batch gain = kinetic_energy(q, i) - load(held[kinetic] + i);
    const Batch compression = load(q[GasRows::mass] + i) - load(held[mass] + i);
    const Batch mended =
        swirl_ ? now - gain
               : load(held[energy] + i) + (gain + load(held[squared_speed] + i) * compression);
    store(q[GasRows::energy] + i, inside(mended, now));
  });
}

}  // namespace slipline
