// LeVeque's wave propagation with Roe's waves, written as fluxes: Roe's flux, a limited correction
// of each wave, and the transverse propagation of both. With conventional slopes it is the
// capacity-form differencing of Zeng's section 5.2. Otherwise a correction comes from the upwind
// cell's own slope and width (his 3.12), which stays second order on rough grids.
#include "grid/metrics.hpp"
#include "methods/grid_limiter.hpp"
#include "methods/makers.hpp"
#include "rows/ring.hpp"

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
        roe_(system.numerical_fluxes("roe")),
        metrics_(grid),
        cells_(2 * size_, widest_strip(grid), 4),
        waves_{{3 * size_, widest_strip(grid), 1}, {3 * size_, widest_strip(grid), 3}},
        slopes_{{size_, widest_strip(grid), 1}, {size_, widest_strip(grid), 2}},
        faces_{{5 * size_, widest_strip(grid), 2}, {5 * size_, widest_strip(grid), 2}},
        scratch_(size_ + 1, widest_strip(grid), 4) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    cells_.clear();
    for (const Axis axis : both_axes) {
      for (RowRing* ring : {&waves_[axis], &slopes_[axis], &faces_[axis]}) ring->clear();
    }
  }

  void x_fluxes(int j, Row flux) override {
    copy(face(Axis::x, {0, j}), flux, size_, strip_.width() + 1);
    if (grid_.is_2d()) add_transverse(Axis::x, j, flux, strip_.width() + 1);
  }

  void y_fluxes(int j, Row flux) override {
    copy(face(Axis::y, {0, j + 1}), flux, size_, strip_.width());
    add_transverse(Axis::y, j + 1, flux, strip_.width());
  }

 private:
  /// A row from column x on, counted from the strip's first. A face has the place of the cell
  /// above it. Every row is computed from column -2, as far as the ghost cells allow.
  using Place = PerAxis<int>;

  // The groups of runs in a row of cells, of waves and of faces.
  enum { primitive, conserved };
  enum { mean, strengths, speeds };
  /// What a face sends into the cell below or above it, and from there down or up the other axis.
  enum { normal_flux, below_down, below_up, above_down, above_up };

  static Place step(Place place, Axis axis, int by) {
    place[axis] += by;
    return place;
  }
  int count() const { return strip_.width() + 4; }
  Row group(Row row, int k) const { return row.from(k * size_); }

  template <class Compute>
  Row cached(RowRing& ring, Place place, Compute compute) {
    return ring.get(place.y, [&](Row row) { compute(Place{-2, place.y}, row - 2); }) + place.x;
  }

  Row cell(Place place) {
    return cached(cells_, place, [&](Place first, Row row) {
      const ConstRow q = strip_.row(first.y) + first.x;
      system_.to_primitive(q, row, count());
      copy(q, group(row, conserved), size_, count());
    });
  }

  Row waves(Axis axis, Place place) {
    return cached(waves_[axis], place, [&](Place first, Row row) {
      const Row below = cell(step(first, axis, -1));
      const Row above = cell(first);
      const Row jump = group(row, strengths);
      system_.waves().roe_average(below, above, row, count());
      system_.waves().eigenvalues(axis, row, group(row, speeds), count());
      subtract(group(above, conserved), group(below, conserved), jump, size_, count());
      system_.waves().decompose(axis, row, std::array<ConstRow, 1>{jump}, std::array{jump},
                                count());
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

  Batch courant(Axis axis, Place place, int i) const {
    return strip_.dt *
           (axis == Axis::x ? metrics_.x(strip_.columns.begin + place.x + i) : metrics_.y(place.y))
               .per_width;
  }

  Row face(Axis axis, Place place) {
    return cached(faces_[axis], place, [&](Place first, Row row) {
      const Place before = step(first, axis, -1);
      const Row slopes_below = slopes(axis, before);
      const Row slopes_above = slopes(axis, first);
      const Row here = waves(axis, first);
      const Row correction = scratch_[0];
      for (int v = 0; v < size_; ++v) {
        for (int i = 0; i < count(); i += lanes) {
          const Batch speed = load(group(here, speeds)[v] + i);
          const Mask rising = speed > Batch(0.0);
          const Batch below = courant(axis, before, i);
          const Batch above = courant(axis, first, i);
          const Batch ratio = capacity_form_ ? 0.5 * (below + above) : select(rising, below, above);
          store(correction[v] + i,
                0.5 * abs(speed) * (1.0 - ratio * abs(speed)) *
                    select(rising, load(slopes_below[v] + i), load(slopes_above[v] + i)));
        }
      }
      system_.waves().compose(axis, here, std::array<ConstRow, 1>{correction},
                              std::array{correction}, count());
      roe_[axis](cell(before), cell(first), row, count(), row);
      if (grid_.is_2d()) split_sideways(axis, first, correction, row);
      transform(row, correction, row, size_, count(), std::plus());
    });
  }

  /// Splits each fluctuation, with twice the correction, into the waves of the other axis.
  void split_sideways(Axis axis, Place first, ConstRow correction, Row row) {
    const Row here = waves(axis, first);
    const Row sideways_speeds = scratch_[1];
    const std::array<Row, 2> sent{scratch_[2], scratch_[3]};
    for (const int side : {0, 1}) {
      const Row into = side == 0 ? sent[0] : sent[1];
      const double sign = side == 0 ? 1 : -1;
      system_.physical_flux(axis, cell(step(first, axis, side - 1)), into, into[size_], count());
      subtract(row, into, into, size_, count());
      transform(
          into, correction, into, size_, count(),
          [=](const Batch& fluctuation, const Batch& c) { return sign * (fluctuation + 2.0 * c); });
    }
    system_.waves().decompose(other(axis), here, std::array<ConstRow, 2>{sent[0], sent[1]}, sent,
                              count());
    system_.waves().eigenvalues(other(axis), here, sideways_speeds, count());
    const std::array parts{group(row, below_down), group(row, below_up), group(row, above_down),
                           group(row, above_up)};
    for (std::size_t k = 0; k < parts.size(); ++k) {
      transform(sideways_speeds, sent[k / 2], parts[k], size_, count(),
                [up = k % 2 == 1](const Batch& speed, const Batch& wave) {
                  return (up ? max(speed, Batch(0.0)) : min(speed, Batch(0.0))) * wave;
                });
    }
    system_.waves().compose(other(axis), here,
                            std::array<ConstRow, 4>{parts[0], parts[1], parts[2], parts[3]}, parts,
                            count());
  }

  /// What enters the two cells of each face along the other axis, and crosses it within the step.
  void add_transverse(Axis axis, int j, Row flux, int n) {
    const Axis side = other(axis);
    const Place above{0, j};
    const Place below = step(above, axis, -1);
    const Row rising_1 = group(face(side, below), above_up);
    const Row rising_2 = group(face(side, step(below, side, 1)), below_up);
    const Row falling_1 = group(face(side, above), above_down);
    const Row falling_2 = group(face(side, step(above, side, 1)), below_down);
    for (int v = 0; v < size_; ++v) {
      for (int i = 0; i < n; i += lanes) {
        const Batch crossing = (load(rising_1[v] + i) + load(rising_2[v] + i)) +
                               (load(falling_1[v] + i) + load(falling_2[v] + i));
        store(flux[v] + i, load(flux[v] + i) - 0.5 * courant(side, above, i) * crossing);
      }
    }
  }

  const Grid& grid_;
  const System& system_;
  int size_;
  GridLimiter limiter_;
  bool capacity_form_;
  PerAxis<RowFlux> roe_;
  Metrics metrics_;
  RowRing cells_;
  PerAxis<RowRing> waves_;
  PerAxis<RowRing> slopes_;
  PerAxis<RowRing> faces_;
  RowBuffer scratch_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_wave_propagation(const Grid& grid, const System& system,
                                                  const SchemeOptions& options) {
  return std::make_unique<WavePropagation>(grid, system, options);
}

}  // namespace slipline
