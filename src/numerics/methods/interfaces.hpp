#pragma once

#include "numerics/methods/grid_limiter.hpp"
#include "numerics/methods/options.hpp"

namespace slipline {

/// The profiles of the volume fractions and the masses of several materials.
///
/// Where a fraction changes within a few cells, it gets the slope that the tanh profile of THINC
/// (Xiao, Honma and Kono 2005) has at its value, which keeps the interface that thin. Each material
/// has a profile of its own density, so a face that has little of a heavy one is light.
class Interfaces {
 public:
  Interfaces(const Grid& grid, const System& system, const SchemeOptions& options);

  /// Completes `faces`, which have the first four variables. `w` are the primitive states along
  /// `axis`, and `across` those along the other axis.
  void complete(Axis axis, Span cells, Stencil w, Stencil across, Faces faces);

 private:
  template <class Count>
  void complete(Count count, Axis axis, Span cells, Stencil w, Stencil across, Faces faces);

  /// Takes the slopes from those of a batch of cells that have a face with no sound speed.
  void keep_sound(ConstRow w, Faces faces) const;

  /// For the batch of cells that each argument begins with. Other lanes than `is_mixed` are left.
  void sharpen(Axis axis, Span cells, Stencil w, Stencil across, Faces faces, const Mask& is_mixed);

  const GasRows& gas_;
  int count_;  ///< of the further materials
  bool is_flat_;
  GridLimiter limiter_;
  RowBuffer differences_;  ///< of one batch: backward and forward
};

}  // namespace slipline
