/// The row functions of a System that serve particular methods. As there, `w` is a row of primitive
/// states and `n` their number.
#pragma once

#include <span>

#include <slipline/detail/statistics.hpp>

namespace slipline {

/// The eigensystem: for characteristic limiting, `weno5` and `wave_propagation`.
class WaveRows {
 public:
  virtual ~WaveRows() = default;

  /// The strengths of the waves in the differences of `w` to each neighbour.
  virtual void to_waves(Axis axis, Stencil w, Row backward, Row forward, int n) const = 0;
  /// The change of primitive state that `waves` make about `w`. May work in place.
  virtual void from_waves(Axis axis, ConstRow w, ConstRow waves, Row change, int n) const = 0;

  /// The same for changes of the conserved state, several at a time. May work in place.
  virtual void decompose(Axis axis, ConstRow w, std::span<const ConstRow> changes,
                         std::span<const Row> waves, int n) const = 0;
  virtual void compose(Axis axis, ConstRow w, std::span<const ConstRow> waves,
                       std::span<const Row> changes, int n) const = 0;
  virtual void eigenvalues(Axis axis, ConstRow w, Row speeds, int n) const = 0;
  virtual void roe_average(ConstRow left, ConstRow right, Row mean, int n) const = 0;
};

/// Where a staggered scheme cuts the cells of a row.
struct Cut {
  PerAxis<Coefficient> per_width;
  PerAxis<Coefficient> offset;  ///< from the middle, in widths
};

/// The half step of `hancock` and `nt`.
class PredictorRows {
 public:
  virtual ~PredictorRows() = default;

  /// Advances the linear profiles with these primitive `faces` by a time tau.
  virtual void move_faces(const PerAxis<Faces>& faces, const RowGeometry& cells, double tau,
                          int n) const = 0;
  /// The value of such profiles at their cuts, after a time tau.
  virtual void predict_at_cut(const PerAxis<Faces>& faces, const Cut& cut, double tau, Row w,
                              int n) const = 0;
  /// `moment` times the conserved slope between `faces`, plus dt times the flux of `w`.
  virtual void transport(Axis axis, Faces faces, ConstRow w, Coefficient moment, double dt,
                         Row moved, int n) const = 0;
};

/// The artificial diffusion of `jst` and `slip`.
class DiffusedRows {
 public:
  virtual ~DiffusedRows() = default;

  /// The variables that artificial diffusion acts on.
  virtual void to_diffused(ConstRow w, Row diffused, int n) const = 0;
};

}  // namespace slipline
