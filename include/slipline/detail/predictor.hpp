/// The half step of the one-step methods, pointwise.
#pragma once

#include <slipline/equations/law.hpp>

#include <slipline/detail/positivity.hpp>

namespace slipline {

/// The linear profile of a batch of cells, from the primitive states on their faces.
template <class Law>
struct CellProfile {
  using States = State<Law, Batch>;

  CellProfile(const PerAxis<Faces>& faces, int i)
      : lower{load<Law::size>(faces.x.lower, i), load<Law::size>(faces.y.lower, i)},
        upper{load<Law::size>(faces.x.upper, i), load<Law::size>(faces.y.upper, i)},
        center(Batch(0.25) * ((lower.x + upper.x) + (lower.y + upper.y))) {}

  States slope(Axis axis) const { return upper[axis] - lower[axis]; }

  /// The change of the primitive state in time tau, to first order.
  States drift(const Law& law, double tau, const Batch& per_dx, const Batch& per_dy) const {
    return Batch(-tau) * (per_dx * quasilinear(law, center, slope(Axis::x), Axis::x) +
                          per_dy * quasilinear(law, center, slope(Axis::y), Axis::y));
  }

  /// `change`, but zero in the cells where it would all but empty a face of a positive variable.
  States if_harmless(const States& change) const {
    Mask harmless(true);
    for (std::size_t v = 0; v < Law::size; ++v) {
      if (Law::variables[v].role != Role::positive) continue;
      const Batch least = min(min(lower.x[v], upper.x[v]), min(lower.y[v], upper.y[v]));
      harmless = harmless && change[v] > (least_share - 1) * least;
    }
    if (all(harmless)) [[likely]] {
      return change;
    }
    return select(harmless, change, States::generate([](std::size_t /*v*/) { return Batch(0.0); }));
  }

  PerAxis<States> lower;
  PerAxis<States> upper;
  States center;
};

}  // namespace slipline
