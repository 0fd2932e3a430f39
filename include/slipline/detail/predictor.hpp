/// The half step of the one-step methods, pointwise.
#pragma once

#include <slipline/equations/law.hpp>

#include <slipline/detail/positivity.hpp>
#include <slipline/detail/statistics.hpp>

namespace slipline {

/// The change in time tau of a primitive state with linear profiles, to first order.
template <class Law, class States>
States drift(const Law& law, const States& center, const PerAxis<States>& slopes, double tau,
             const Batch& per_dx, const Batch& per_dy) {
  return (-tau * per_dx) * quasilinear(law, center, slopes.x, Axis::x) +
         (-tau * per_dy) * quasilinear(law, center, slopes.y, Axis::y);
}

/// What a ring or a shell loses of its primitive state as it moves outwards, for a unit of time and
/// of RowGeometry::spread. A gas loses what it would if it were stretched at that rate.
template <class Law, class States>
States thinning(const Law& law, const States& w, Axis radial) {
  if constexpr (IsGas<Law>) {
    States at_rest = w;
    States stretching = States::generate([](std::size_t /*v*/) { return Batch(0.0); });
    stretching[1] = radial == Axis::x ? w[1] : w[2];
    at_rest[1] = at_rest[2] = Batch(0.0);
    return quasilinear(law, at_rest, stretching, Axis::x);
  } else {
    return with_axis(radial,
                     [&](auto along) { return law.primitive_change(w, law.flux(w, along)); });
  }
}

/// `drift` for the batch at i of `cells`, which may be rings or shells.
template <class Law, class States>
States drift_in(const RowGeometry& cells, int i, const Law& law, const States& center,
                const PerAxis<States>& slopes, double tau) {
  const States change =
      drift(law, center, slopes, tau, load(cells.per_dx + i), Batch(cells.per_dy));
  if (!cells.is_curved()) [[likely]] {
    return change;
  }
  return change - (tau * cells.spread.at(i)) * thinning(law, center, cells.radial);
}

/// `change`, but zero in the cells where it would all but empty a face of a positive variable.
/// `least(v)` is the least value of a variable on a cell's faces.
template <class Law, class States, class Least>
States if_harmless(const States& change, Least least) {
  Mask harmless(true);
  for (std::size_t v = 0; v < Law::size; ++v) {
    if (Law::variables[v].role == Role::positive)
      harmless = harmless && change[v] > (least_share - 1) * least(v);
  }
  if (all(harmless)) [[likely]] {
    return change;
  }
  return select(harmless, change, States::generate([](std::size_t /*v*/) { return Batch(0.0); }));
}

/// The linear profile of a batch of cells, from the primitive states on their faces.
template <class Law>
struct CellProfile {
  using States = State<Law, Batch>;

  CellProfile(const PerAxis<Faces>& faces, int i)
      : lower{load<Law::size>(faces.x.lower, i), load<Law::size>(faces.y.lower, i)},
        upper{load<Law::size>(faces.x.upper, i), load<Law::size>(faces.y.upper, i)},
        center(Batch(0.25) * ((lower.x + upper.x) + (lower.y + upper.y))) {}

  States slope(Axis axis) const { return upper[axis] - lower[axis]; }
  PerAxis<States> slopes() const { return {slope(Axis::x), slope(Axis::y)}; }

  States drift(const Law& law, double tau, const Batch& per_dx, const Batch& per_dy) const {
    return slipline::drift(law, center, slopes(), tau, per_dx, per_dy);
  }

  States if_harmless(const States& change) const {
    return slipline::if_harmless<Law>(change, [this](std::size_t v) {
      return min(min(lower.x[v], upper.x[v]), min(lower.y[v], upper.y[v]));
    });
  }

  PerAxis<States> lower;
  PerAxis<States> upper;
  States center;
};

}  // namespace slipline
