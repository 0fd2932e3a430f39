#pragma once

#include "mesh/halo.hpp"
#include "mesh/metrics.hpp"
#include "numerics/time/stage.hpp"
#include "solvers/incompressible/diffusivity.hpp"
#include "solvers/incompressible/state_layout.hpp"

namespace slipline {

/// The correction of a face is its velocity less the interpolant of its two cells'. It is what ties
/// the pressures of neighbouring cells together (Rhie and Chow 1983). A plain projection makes it
/// anew in each stage, in proportion to the step, so the long steps of implicit viscosity would
/// spoil the flow. Here it is an unknown of its own, which goes through the implicit half of each
/// stage:
///
///   dD/dt = m(force - grad p) - (|U| / h + 8 viscosity / h^2) D,
///
/// where m(a) is what the face feels of `a`, less the interpolant of what its cells feel, and h is
/// the distance between those cells. D is of second order, and a steady state is the same at any
/// step.
class RhieChow {
 public:
  /// Viscosity damps a correction at this many times nu / gap^2.
  static constexpr double viscous_damping = 8;

  /// A state holds u and v first, the face velocities from `faces` on, and then the pressure.
  RhieChow(const Grid& grid, const Metrics& metrics, int faces, Diffusivity viscosity);

  /// Takes the corrections of `stage.in` through the explicit half of the stage. The `forces` may
  /// be null. They need two layers of ghost cells, as does a pressure. If diffusion is explicit, it
  /// `also_responds`, while the rows are in cache.
  void advance(const Stage& stage, const Field* forces, bool also_responds);
  /// Takes them through the implicit half, at the pressure of `acting`.
  void respond(const Stage& stage, const Field& acting, const Field* forces);
  /// Sets the face velocities of `state` from its cells and the corrections.
  void set_faces(Field& state) const;

 private:
  /// Each variable is for the x faces, and is followed by its twin for the y faces.
  enum Variable { latest = 0, at_start = 2, memory = 4, start = 6, variables = 8 };

  template <Axis axis>
  void advance(const Stage& stage, const Field* forces, int j);
  template <Axis axis>
  void respond(const Stage& stage, const Field& acting, const Field* forces, int j);
  void respond_in_row(const Stage& stage, const Field& acting, const Field* forces, int j);

  const Grid& grid_;
  const Metrics& metrics_;
  StateLayout layout_;
  Diffusivity viscosity_;
  Field corrections_;
  double remembered_ = 0;  ///< by the stage before
};

}  // namespace slipline
