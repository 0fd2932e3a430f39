#pragma once

#include <slipline/limiters/limited_average.hpp>

#include "mesh/metrics.hpp"
#include "numerics/methods/options.hpp"
#include "numerics/methods/stencil_scheme.hpp"

namespace slipline {

/// What Jameson's two schemes share (Shock capturing algorithms, 2000): a central flux less a
/// diffusive one, in the three differences around a face. The extra runs are the variables that
/// are diffused, with total enthalpy in the place of energy.
class DiffusiveScheme : public StencilScheme {
 protected:
  /// One variable around a batch of faces. The outer differences are scaled to the face's own
  /// spacing, so the three are equal for linear data on any grid.
  struct Differences {
    Batch behind;
    Batch middle;
    Batch ahead;
    Batch threshold;  ///< his epsilon dx^(3/2), in units of the variable and of the domain
  };

  /// A batch of faces.
  struct Face {
    Batch share_below;  ///< in the interpolant
    Batch share_above;
    Batch behind_scale;
    Batch ahead_scale;
    Batch smallness;
    Batch speed;
    /// The least diffusion coefficient that is LED: speed / 2 on a uniform grid.
    Batch alpha;

    Differences differences(const Line& line, ConstRow Cells::*values, int v, int i) const {
      const auto at = [&](int k) { return load((line[k].*values)[v] + i); };
      return {behind_scale * (at(0) - at(-1)), at(1) - at(0), ahead_scale * (at(2) - at(1)),
              smallness * (abs(at(0)) + abs(at(1)))};
    }
  };

  DiffusiveScheme(const Grid& grid, const System& system, const SchemeOptions& options)
      : StencilScheme(grid, system, system.size()),
        average_{options.q},
        metrics_(grid),
        threshold_(options.threshold) {}

  void prepare(ConstRow w, Row extra, int n) const final {
    system_.diffused().to_diffused(w, extra, n);
  }

  /// Calls `visit(i, face, line)` for each batch of `faces`, with a copy of the line that no store
  /// can change, so that its pointers stay in registers.
  template <class Visit>
  void each_face(Axis axis, Span faces, const Line& line, Visit visit) const {
    with_axis(axis, [&, own = line](auto along) {
      pipeline(
          faces.n, [&](int i) { return face(along, faces, own, i); },
          [&](int i, const Face& here) { visit(i, here, own); });
    });
  }

  Face face(Axis axis, Span faces, const Line& line, int i) const {
    const auto spacing = [&](int shift) {
      return axis == Axis::x ? metrics_.x(faces.i + i + shift) : metrics_.y(faces.j + shift);
    };
    Spacing<Batch> here = spacing(0);
    const Batch gap = 0.5 * (spacing(-1).width + here.width);
    Batch smallness(0.0);
    if (threshold_ > 0) {
      const Batch share = gap * (1 / grid_.mesh()[axis].length());
      smallness = 0.5 * threshold_ * share * sqrt(share);
    }
    const Batch speed = max(load(line[0].speed + i), load(line[1].speed + i));
    return {here.share_below,
            here.share_above,
            gap * spacing(-1).per_gap,
            gap * spacing(1).per_gap,
            smallness,
            speed,
            speed * max(here.share_below, here.share_above)};
  }

  /// Stores the central flux of variable v less `diffusion`. This form of the interpolant gives a
  /// uniform state the same bits at every face of any grid.
  static void store_flux(const Face& face, const Line& line, int v, int i, const Batch& diffusion,
                         Row flux) {
    const Batch below = load(line[0].flux[v] + i);
    const Batch above = load(line[1].flux[v] + i);
    const Batch lean = face.share_above - face.share_below;
    store(flux[v] + i, 0.5 * ((below + above) + lean * (above - below)) - diffusion);
  }

  LimitedAverage average_;

 private:
  Metrics metrics_;
  double threshold_;
};

}  // namespace slipline
