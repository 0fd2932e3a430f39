// Jiang and Shu's fifth-order finite-difference WENO: local Lax-Friedrichs splitting of each wave
// of the eigensystem at the face. The unknowns are point values on a uniform grid.
#include "methods/makers.hpp"
#include "methods/stencil_scheme.hpp"

namespace slipline {
namespace {

/// The value at the face between c and d, from the side of a. Their epsilon of 1e-6 is taken
/// relative to the mean square of the stencil plus `background`, so that it depends on no units.
Batch weno5(const Batch& a, const Batch& b, const Batch& c, const Batch& d, const Batch& e,
            const Batch& background) {
  const Batch per_scale = 1.0 / (0.2 * (square(a) + square(b) + square(c) + square(d) + square(e)) +
                                 background + 1e-300);
  const auto roughness = [&](const Batch& curvature, const Batch& slope) {
    return square(1e-6 + (13.0 / 12 * square(curvature) + 0.25 * square(slope)) * per_scale);
  };
  const Batch far = roughness(a - 2.0 * b + c, a - 4.0 * b + 3.0 * c);
  const Batch middle = roughness(b - 2.0 * c + d, b - d);
  const Batch near = roughness(c - 2.0 * d + e, 3.0 * c - 4.0 * d + e);
  // The weights 1/far, 6/middle and 3/near, over their common denominator.
  const Batch w0 = middle * near;
  const Batch w1 = 6.0 * far * near;
  const Batch w2 = 3.0 * far * middle;
  return (w0 * (2.0 * a - 7.0 * b + 11.0 * c) + w1 * (5.0 * c + 2.0 * d - b) +
          w2 * (2.0 * c + 5.0 * d - e)) /
         (6.0 * (w0 + w1 + w2));
}

/// The extra runs are q, and the wave speeds along x and along y.
class Weno5 final : public StencilScheme {
 public:
  Weno5(const Grid& grid, const System& system)
      : StencilScheme(grid, system, 3 * system.size()),
        scratch_(system.size(), widest_strip(grid), 2 * width + 3) {}

 private:
  static constexpr std::size_t width = 6;

  int speeds_run(Axis axis) const { return (axis == Axis::x ? 1 : 2) * system_.size(); }

  void prepare(ConstRow q, ConstRow w, Row extra, int n) const override {
    copy(q, extra, system_.size(), n);
    for (const Axis axis : both_axes)
      system_.waves().eigenvalues(axis, w, extra.from(speeds_run(axis)), n);
  }

  /// The shear wave of a state is zero in the state's own frame, so its size has to come from
  /// elsewhere: the momentum of the first variable, a density, at the wave speed.
  Row typical_shear(Axis axis, const Line& line, Row change, int n) const {
    int v = 0;
    for (const Variable& variable : system_.variables()) {
      const bool tangential =
          variable.role == (axis == Axis::x ? Role::y_velocity : Role::x_velocity);
      for (int i = 0; i < n; i += lanes) {
        const auto momentum = [&](int k) {
          return load(line[k].w[0] + i) * load(line[k].speed + i);
        };
        store(change[v] + i, tangential ? 0.5 * (momentum(0) + momentum(1)) : Batch(0.0));
      }
      ++v;
    }
    return change;
  }

  /// A slow wave is all but undamped, and behind a shock that lies along the grid it lets odd and
  /// even rows drift apart. So no wave is damped by less than half the greatest jump of a wave
  /// speed at the four faces that adjoin this one at right angles: the H-correction. In smooth flow
  /// that is of the order of the cell's width.
  [[gnu::noinline]] void find_least_speed(Axis axis, Span faces, double* least) {
    const Axis side = other(axis);
    const auto speeds = [&](int k, int by) {
      return (axis == Axis::x ? cells(side, k, faces.j + by) : cells(side, by, faces.j + k))
          .extra.from(speeds_run(side));
    };
    const Stencil below{speeds(-1, -1), speeds(-1, 0), speeds(-1, 1)};
    const Stencil above{speeds(0, -1), speeds(0, 0), speeds(0, 1)};
    const int fastest = system_.size() - 1;
    for (int i = 0; i < faces.n; i += lanes) {
      const auto jump = [i](const Stencil& s, int v) {
        const Batch at = load(s.at[v] + i);
        return max(abs(at - load(s.before[v] + i)), abs(load(s.after[v] + i) - at));
      };
      store(least + i, 0.5 * max(max(jump(below, 0), jump(below, fastest)),
                                 max(jump(above, 0), jump(above, fastest))));
    }
  }

  [[gnu::flatten]] void face_fluxes(Axis axis, Span faces, const Line& line, Row flux) override {
    const Row mean = scratch_[2 * width + 1];
    system_.waves().roe_average(line[0].w, line[1].w, mean, faces.n);
    std::array<ConstRow, 2 * width + 1> conserved;  // the states, their fluxes, a typical shear
    std::array<Row, 2 * width + 1> waves;
    for (std::size_t k = 0; k < waves.size(); ++k) waves[k] = scratch_[static_cast<int>(k)];
    for (std::size_t k = 0; k < width; ++k) {
      conserved[k] = line.cells[k].extra;
      conserved[width + k] = line.cells[k].flux;
    }
    conserved.back() = typical_shear(axis, line, waves.back(), faces.n);
    system_.waves().decompose(axis, mean, conserved, waves, faces.n);
    double* least_speed = scratch_[2 * width + 2][0];
    if (grid_.is_2d()) find_least_speed(axis, faces, least_speed);

    for (int v = 0; v < system_.size(); ++v) {
      for (int i = 0; i < faces.n; i += lanes) {
        const auto speed_at = [&](std::size_t k) {
          return abs(load(line.cells[k].extra[speeds_run(axis) + v] + i));
        };
        const Batch speed = max(max(max(speed_at(0), speed_at(1)), max(speed_at(2), speed_at(3))),
                                max(max(speed_at(4), speed_at(5)), load(least_speed + i)));
        const auto split = [&](std::size_t k, double direction) {
          return load(waves[width + k][v] + i) + direction * speed * load(waves[k][v] + i);
        };
        const Batch background = square(speed * load(waves.back()[v] + i));
        const Batch forward =
            weno5(split(0, 1), split(1, 1), split(2, 1), split(3, 1), split(4, 1), background);
        const Batch backward =
            weno5(split(5, -1), split(4, -1), split(3, -1), split(2, -1), split(1, -1), background);
        store(flux[v] + i, 0.5 * (forward + backward));
      }
    }
    system_.waves().compose(axis, mean, std::array<ConstRow, 1>{flux}, std::array{flux}, faces.n);
  }

  RowBuffer scratch_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_weno5(const Grid& grid, const System& system,
                                       const SchemeOptions& /*options*/) {
  return std::make_unique<Weno5>(grid, system);
}

}  // namespace slipline
