#pragma once

#include "expr/cell_evaluator.hpp"
#include "mesh/row_ring.hpp"
#include "numerics/sweep/flux_scheme.hpp"
#include "physics/terms/body_forces.hpp"

namespace slipline {

/// A well-balanced scheme: the BodyForces, within a method that reconstructs profiles.
///
/// Each cell holds an atmosphere of its own, whose density and pressure on a face are those at the
/// centre times about exp(work rho / p). The limiter sees only how the neighbours depart from that
/// atmosphere, and gravity's force is the difference of its pressure between the two faces. So an
/// isothermal atmosphere is at rest to round-off on any grid, and a polytrope nearly. In a liquid,
/// the pressure of all this includes the stiffness.
class WellBalancing {
 public:
  /// Columns count from the strip's first. `body` must outlive the object.
  WellBalancing(const Grid& grid, const System& system, const BodyForces& body);

  void start(const Strip& strip);

  bool acts_along(Axis axis) const { return body_.balanced[axis]; }
  /// `w`, the cells `columns` of row j, with each neighbour carried along its own atmosphere to
  /// their common face, and from there along the cell's to its centre.
  Stencil departures(Axis axis, Range columns, int j, Stencil w, bool are_conserved);
  /// Puts the atmosphere back into the primitive `faces` of profiles that were found from the
  /// departures.
  void restore(Axis axis, Range columns, int j, Faces faces);

  /// Hancock's half step of a time tau, as PredictorRows::move_faces, with the forces. Also sets
  /// the primitive states `middle` at the cells' centres after the half step.
  void move_faces(Range columns, int j, const PerAxis<Faces>& faces, double tau, Row middle);
  /// As FluxScheme::find_forces, for the strip's row j. They act on the primitive states `w`, which
  /// are those of the strip unless they `have_moved`.
  void find_forces(int j, Row rates, ConstRow w, bool have_moved);

 private:
  /// A row has a run for each face, in the order of the work, and then a run for p / rho or for the
  /// pressure.
  enum { p_over_rho = 4, pressure = 4, runs };

  /// Gravity's force along an axis on a unit of volume, in a row of cells.
  struct Weights {
    const double* pressures = nullptr;  ///< null if the axis is not balanced
    ConstRow factors;
    Coefficient per_width;

    Batch operator()(int i) const {
      if (pressures == nullptr) return Batch(0.0);
      const Batch own = load(pressures + i);
      return (own * load(factors[1] + i) - own * load(factors[0] + i)) * per_width.at(i);
    }
  };

  /// The balanced share of the work in row j, and p / rho.
  ConstRow work_in(int j);
  /// The factors from the centres to the faces, and the pressure.
  ConstRow atmosphere(int j) {
    return atmospheres_.get(j, [&](Row whole) { find_atmosphere(j, whole - 2); });
  }
  void find_atmosphere(int j, Row row);
  /// At the lower faces of row j.
  const double* lapse_rates(Axis axis, int j);
  void mirror_sides(int j, Row row) const;
  void slope_at_sides(Axis axis, Range columns, int j, ConstRow at);
  Weights weights(Axis axis, int j);
  void carry_stiffness(Stencil w, Stencil to_face, int n);

  const Grid& grid_;
  const System& system_;
  const GasRows& gas_;
  const BodyForces& body_;
  Accelerations accelerations_;
  RowRing cells_;
  RowRing atmospheres_;
  PerAxis<RowRing> lapse_rates_;
  RowBuffer scratch_;
  RowBuffer stiffnesses_;  ///< of the cells in hand, and of those before and after them
  Strip strip_;
};

}  // namespace slipline
