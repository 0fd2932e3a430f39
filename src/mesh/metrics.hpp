#pragma once

#include "mesh/grid.hpp"

namespace slipline {

/// The coefficients of differences along one axis at one cell, or at a batch of cells. The
/// coefficients of a face belong to the cell above it.
template <class Real>
struct Spacing {
  Real width;
  Real per_width;
  Real per_gap;  ///< 1 / the distance between the centres on the two sides of the face
  Real share_below;
  Real share_above;
  Real behind_weight;
  Real ahead_weight;

  /// The interpolant at the face.
  Real at_face(const Real& below, const Real& above) const {
    return share_below * below + share_above * above;
  }
  Real face_gradient(const Real& below, const Real& above) const {
    return (above - below) * per_gap;
  }
  /// The derivative at the centre of the parabola through the cell and its neighbours.
  Real derivative(const Real& before, const Real& at, const Real& after) const {
    return behind_weight * (at - before) + ahead_weight * (after - at);
  }
};

/// The mean of the gradients at the `lower` and `upper` face of the cells `at`, whose neighbours
/// lie `next` away.
inline Batch mean_face_gradient(const Spacing<Batch>& lower, const Spacing<Batch>& upper,
                                const double* at, std::ptrdiff_t next) {
  const Batch here = load(at);
  return 0.5 *
         (lower.face_gradient(load(at - next), here) + upper.face_gradient(here, load(at + next)));
}

/// How a value on a face is found from its two cells.
enum class Interpolation {
  linear,
  /// Each cell counts with its width. The divergence is then minus the transpose of
  /// mean_face_gradient, so the pressure does no work (Verstappen and Veldman 2003).
  by_volume,
};

/// The share that one of the two cells of a face has in its value.
inline double share_in_face(Interpolation interpolation, double own_width, double gap) {
  const double by_volume = 0.5 * own_width / gap;
  return interpolation == Interpolation::by_volume ? by_volume : 1 - by_volume;
}

/// The Spacing of this rank's cells, by local index. A loop should work on a copy of its own: the
/// compiler must read a member again after every store, which might have changed it.
class MetricsView {
 public:
  /// The Spacing of the batch of cells from i on.
  Spacing<Batch> x(int i) const {
    return gather<Batch>([&](int k) { return load(runs_.x[k] + i); });
  }
  /// The Spacing of row j, in every lane.
  Spacing<Batch> y(int j) const {
    return gather<Batch>([&](int k) { return Batch(runs_.y[k][j]); });
  }
  /// The Spacing of the batch that lies `offset` cells along an axis from the batch at (i, j).
  Spacing<Batch> along(Axis axis, int i, int j, int offset = 0) const {
    return axis == Axis::x ? x(i + offset) : y(j + offset);
  }
  Spacing<double> cell(Axis axis, int i) const {
    return gather<double>([&](int k) { return runs_[axis][k][i]; });
  }

 protected:
  PerAxis<ConstRow> runs_;  ///< one for each member of Spacing

 private:
  template <class Real, class Member>
  static Spacing<Real> gather(Member member) {
    return {member(0), member(1), member(2), member(3), member(4), member(5), member(6)};
  }
};

/// Owns the numbers of a MetricsView.
class Metrics : public MetricsView {
 public:
  explicit Metrics(const Grid& grid, Interpolation interpolation = Interpolation::linear);

  MetricsView view() const { return *this; }

 private:
  PerAxis<std::shared_ptr<RowBuffer>> buffers_;
};

}  // namespace slipline
