#pragma once

#include <memory>

#include <slipline/detail/system.hpp>
#include "numerics/methods/grid_limiter.hpp"
#include "numerics/methods/options.hpp"

namespace slipline {

/// The limited profiles of an ideal gas along one axis, in one loop: the split into waves, the
/// limiter and the face values. Each limiter is compiled apart, so only the most used ones exist.
/// `w` is primitive. Its three rows must have one pitch, and so must the two of `faces`.
class FusedProfiles {
 public:
  virtual ~FusedProfiles() = default;

  /// As RowLimiter::faces, and with the bits of the separate row functions.
  virtual void faces(Axis axis, Stencil w, RowWeights weights, Faces faces, int n) const = 0;

  /// Only on a uniform grid in 2D: the faces along both axes, and then PredictorRows::move_faces.
  /// It gives their result to round-off. `w` runs along y, and `faces` is as for faces_in.
  virtual void moved_faces(Stencil w, const RowGeometry& cells, double tau, Row faces,
                           int n) const = 0;
};

/// Null unless the case has an ideal gas, primitive or characteristic variables, and van Albada's
/// or van Leer's limiter or one of the minmod family.
std::unique_ptr<FusedProfiles> make_fused_profiles(const RowLimiter& limiter, const System& system,
                                                   const SchemeOptions& options);

}  // namespace slipline
