// LeVeque's wave propagation with Roe's waves, written as fluxes: Roe's flux, a limited correction
// of each wave, and the transverse propagation of both. With conventional slopes it is the
// capacity-form differencing of Zeng's section 5.2. Otherwise a correction comes from the upwind
// cell's own slope and width (his 3.12), which stays second order on rough grids.
#include "mesh/row_ring.hpp"
#include "numerics/methods/grid_limiter.hpp"
#include "numerics/methods/makers.hpp"

namespace slipline {
namespace {

class WavePropagation final : public FluxScheme {
 public:
  WavePropagation(const Grid& grid, const System& system, const SchemeOptions& options)
      : grid_(grid),
        system_(system),
        size_(system.size()),
        limiter_(grid, options.limiter),
        capacity_form_(options.limiter.slopes == Slopes::conventional),
        cells_(size_, widest_strip(grid), 4),
        waves_{{2 * size_, widest_strip(grid), 1}, {2 * size_, widest_strip(grid), 3}},
        slopes_{{size_, widest_strip(grid), 1}, {size_, widest_strip(grid), 2}},
        faces_{{propagated_groups * size_, widest_strip(grid), 2},
               {propagated_groups * size_, widest_strip(grid), 2}},
        thinning_(grid.mesh().is_curved() ? 4 * size_ + 1 : 0, widest_strip(grid), 2) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    cells_.clear();
    thinning_.clear();
    for (const Axis axis : both_axes) {
      for (RowRing* ring : {&waves_[axis], &slopes_[axis], &faces_[axis]}) ring->clear();
    }
  }

  void x_fluxes(int j, Row flux) override {
    const int n = strip_.width() + 1;
    if (grid_.is_2d()) {
      add_transverse(Axis::x, j, flux, n);
    } else {
      copy(face(Axis::x, {0, j}), flux, size_, n);
    }
    if (grid_.mesh().is_curved()) add_thinning(Axis::x, j, flux, n);
  }

  void y_fluxes(int j, Row flux) override {
    add_transverse(Axis::y, j + 1, flux, strip_.width());
    if (grid_.mesh().is_curved()) add_thinning(Axis::y, j + 1, flux, strip_.width());
  }

 private:
  /// A row from column x on, counted from the strip's first. A face has the place of the cell
  /// above it. Every row is computed from column -2, as far as the ghost cells allow.
  using Place = PerAxis<int>;

  enum { mean, strengths };  ///< the groups of runs in a row of waves

  static Place step(Place place, Axis axis, int by) {
    place[axis] += by;
    return place;
  }
  int count() const { return strip_.width() + 4; }
  Row group(Row row, int k) const { return row.from(k * size_); }

  template <class Compute>
  Row cached(RowRing& ring, Place place, Compute compute) {
    return ring.get(place.y, [&](Row row) { compute(Place{-2, place.y}, row); }) + (place.x + 2);
  }

  Row cell(Place place) {
    return cached(cells_, place, [&](Place first, Row row) {
      system_.to_primitive(strip_.row(first.y) + first.x, row, count());
    });
  }

  Row waves(Axis axis, Place place) {
    return cached(waves_[axis], place, [&](Place first, Row row) {
      system_.propagation().roe_waves(axis, cell(step(first, axis, -1)), cell(first),
                                      group(row, mean), group(row, strengths), count());
    });
  }

  /// Each wave of a cell, limited between its strengths at the cell's two faces.
  Row slopes(Axis axis, Place place) {
    return cached(slopes_[axis], place, [&](Place first, Row row) {
      const Row lower = group(waves(axis, first), strengths);
      const Row upper = group(waves(axis, step(first, axis, 1)), strengths);
      limiter_.slopes(axis, {strip_.columns.begin + first.x, first.y, count()}, lower, upper, row,
                      size_);
    });
  }

  Coefficient per_width(Axis axis, Place place) const {
    const RowGeometry cells = grid_.geometry(strip_.columns.begin + place.x, place.y);
    return cells.per_width(axis);
  }

  Row face(Axis axis, Place place) {
    return cached(faces_[axis], place, [&](Place first, Row row) {
      const auto side = [&](Place cells) {
        const Row limited = slopes(axis, cells);
        return FaceWaves::Side{cell(cells), limited, per_width(axis, cells)};
      };
      system_.propagation().propagate(
          axis,
          {side(step(first, axis, -1)), side(first), group(waves(axis, first), mean),
           group(waves(axis, first), strengths), strip_.dt, capacity_form_, grid_.is_2d()},
          row, count());
    });
  }

  /// The faces' own flux, with what enters their two cells along the other axis and crosses them
  /// within the step.
  [[gnu::noinline]] void add_transverse(Axis axis, int j, Row flux, int n) {
    const Axis side = other(axis);
    const Place above{0, j};
    const Place below = step(above, axis, -1);
    const Row own = group(face(axis, above), normal_flux);
    const Row rising_1 = group(face(side, below), above_up);
    const Row rising_2 = group(face(side, step(below, side, 1)), below_up);
    const Row falling_1 = group(face(side, above), above_down);
    const Row falling_2 = group(face(side, step(above, side, 1)), below_down);
    const Coefficient per_length = per_width(side, above);
    const double half_dt = 0.5 * strip_.dt;
    for (int v = 0, size = size_; v < size; ++v) {
      for (int i = 0; i < n; i += lanes) {
        const Batch crossing = (load(rising_1[v] + i) + load(rising_2[v] + i)) +
                               (load(falling_1[v] + i) + load(falling_2[v] + i));
        store(flux[v] + i, load(own[v] + i) - half_dt * per_length.at(i) * crossing);
      }
    }
  }

  /// What the fluxes along each axis gain in half a step, since a ring thins as it moves outwards.
  Row thinning(Place place) {
    return cached(thinning_, place, [&](Place first, Row row) {
      const Row thinned = group(row, 2);
      const Row before = group(row, 3);
      double* speeds = row[4 * size_];
      copy(cell(first), thinned, size_, count());
      system_.predictor().move_faces({{thinned, thinned}, {thinned, thinned}},
                                     grid_.geometry(strip_.columns.begin + first.x, first.y),
                                     0.5 * strip_.dt, count());
      for (const Axis axis : both_axes) {
        const Row change = group(row, static_cast<int>(index(axis)));
        system_.physical_flux(axis, thinned, change, speeds, count());
        system_.physical_flux(axis, cell(first), before, speeds, count());
        subtract(change, before, change, size_, count());
      }
    });
  }

  [[gnu::noinline]] void add_thinning(Axis axis, int j, Row flux, int n) {
    const int along = static_cast<int>(index(axis));
    const Row below = group(thinning(step({0, j}, axis, -1)), along);
    const Row above = group(thinning({0, j}), along);
    for (int v = 0; v < size_; ++v) {
      for (int i = 0; i < n; i += lanes)
        store(flux[v] + i, load(flux[v] + i) + 0.5 * (load(below[v] + i) + load(above[v] + i)));
    }
  }

  const Grid& grid_;
  const System& system_;
  int size_;
  GridLimiter limiter_;
  bool capacity_form_;
  RowRing cells_;
  PerAxis<RowRing> waves_;
  PerAxis<RowRing> slopes_;
  PerAxis<RowRing> faces_;
  RowRing thinning_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_wave_propagation(const Grid& grid, const System& system,
                                                  const SchemeOptions& options) {
  return std::make_unique<WavePropagation>(grid, system, options);
}

}  // namespace slipline
