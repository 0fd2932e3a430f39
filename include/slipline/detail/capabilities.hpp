/// The row functions of a System that serve particular methods. As there, `w` is a row of primitive
/// states and `n` their number.
#pragma once

#include <slipline/detail/statistics.hpp>

namespace slipline {

/// The eigensystem: for characteristic limiting.
class WaveRows {
 public:
  virtual ~WaveRows() = default;

  /// The strengths of the waves in the differences of `w` to each neighbour.
  virtual void to_waves(Axis axis, Stencil w, Row backward, Row forward, int n) const = 0;
  /// The faces of linear profiles that change by `waves` across each cell, kept positive.
  virtual void faces_of_waves(Axis axis, Stencil w, ConstRow waves, Faces faces, int n) const = 0;
};

/// The fluxes of `weno5`.
class WenoRows {
 public:
  /// The groups of runs in a prepared row.
  enum { conserved, primitive, x_fluxes, y_fluxes, x_speeds, y_speeds, groups };
  static int fluxes(Axis axis) { return axis == Axis::x ? x_fluxes : y_fluxes; }
  /// The group that holds the speed of each wave along `axis`.
  static int speeds(Axis axis) { return axis == Axis::x ? x_speeds : y_speeds; }

  /// Prepared rows have room for just so many cells. With their pitch known, an address costs
  /// nothing.
  static constexpr int widest = 1024;

  /// Prepared cells across a row of faces, three on each side.
  using Line = std::array<ConstRow, 6>;

  virtual ~WenoRows() = default;

  virtual void prepare(ConstRow q, Row cells, int n) const = 0;
  /// No wave is damped as if it were slower than `least_speed`.
  virtual void face_fluxes(Axis axis, const Line& cells, const double* least_speed, Row flux,
                           int n) const = 0;
};

/// What `wave_propagation` knows of a row of faces.
struct FaceWaves {
  /// The cells on one side of the faces.
  struct Side {
    ConstRow w;
    ConstRow slopes;  ///< of each wave, limited
    Coefficient per_width;
  };

  Side below;
  Side above;
  ConstRow mean;  ///< Roe's
  ConstRow strengths;
  double dt;
  bool capacity_form;  ///< a correction takes the mean of the two widths, and not the upwind one
  bool is_2d;
};

/// The groups of runs that PropagationRows::propagate writes: the flux, and what a face sends into
/// the cell below or above it, and from there down or up the other axis.
enum PropagatedGroup { normal_flux, below_down, below_up, above_down, above_up, propagated_groups };

/// LeVeque's method, for a law whose waves are known.
class PropagationRows {
 public:
  virtual ~PropagationRows() = default;

  virtual void roe_waves(Axis axis, ConstRow below, ConstRow above, Row mean, Row strengths,
                         int n) const = 0;
  virtual void propagate(Axis axis, const FaceWaves& faces, Row result, int n) const = 0;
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
