#include "numerics/methods/staggered_scalars.hpp"

#include "numerics/methods/scalar_flux.hpp"

namespace slipline {

StaggeredScalars::StaggeredScalars(const Grid& grid, const System& system,
                                   const SchemeOptions& options, bool from_staggered)
    : profiles_(grid, system, system.flow().size(), options, from_staggered),
      first_(system.flow().size()),
      fractions_(options.fractions),
      is_2d_(grid.is_2d()),
      keeps_bounds_(options.limiter.limiting() != Limiting::unlimited),
      rows_(5 * system.scalars(), widest_strip(grid)) {}

void StaggeredScalars::start(const Strip& strip, Range columns,
                             const Reconstruction::Source& source) {
  profiles_.start(strip, columns, source);
  dt_ = strip.dt;
  width_ = columns.size();
}

/// What crosses a cut is the mass times the cell's own value, and an excess from its slopes. A new
/// cell is a mean of four quarters of old ones, so it is within bounds if the excess is scaled down
/// until every quarter is. Fractions keep their sum if their slopes cancel, and all are scaled
/// alike.
[[gnu::flatten]] void StaggeredScalars::transport(int j, ConstRow q, const CutRow& cuts,
                                                  PerAxis<Row> moved) {
  const int count = profiles_.count();
  const PerAxis<Faces> faces = faces_in(rows_[0], count, is_2d_);
  const Row leeway = rows_[0].from(4 * count);
  if (is_2d_) profiles_.faces(Axis::y, j, faces.y);
  profiles_.faces(Axis::x, j, faces.x);
  profiles_.leeway(j, leeway);
  const ConstRow values = profiles_.values(j);
  PerAxis<std::array<Batch, max_scalars>> slopes{};
  std::array<Batch, max_scalars> of_fractions{};
  std::array<PerAxis<Batch>, max_scalars> excesses{};
  std::array<Batch, max_scalars> shares{};

  for (int i = 0; i < width_; i += lanes) {
    const auto of_each_axis = [](auto value) {
      return PerAxis<Batch>{value(Axis::x), value(Axis::y)};
    };
    const Batch density = load(q[0] + i);
    const auto mass = of_each_axis([&](Axis axis) { return load(moved[axis][0] + i); });
    // Where the fluid at the cut in the middle of the step was at its start, in widths.
    const auto origin = of_each_axis([&](Axis axis) {
      const Batch velocity = load(q[1 + static_cast<int>(index(axis))] + i) / density;
      return cuts.cut.offset[axis].at(i) - 0.5 * dt_ * velocity * cuts.cut.per_width[axis].at(i);
    });
    for (const Axis axis : both_axes) {
      for (int k = 0; k < count; ++k)
        slopes[axis][k] = load(faces[axis].upper[k] + i) - load(faces[axis].lower[k] + i);
      std::size_t m = 0;
      for (const int k : fractions_) of_fractions[m++] = slopes[axis][k];
      if (m > 0) cancel_departures(std::span(of_fractions).first(m));
      while (m-- > 0) slopes[axis][fractions_[m]] = of_fractions[m];
    }
    for (int k = 0; k < count; ++k) {
      const PerAxis<Batch> slope{slopes.x[k], slopes.y[k]};
      const Batch departure = origin.x * slope.x + origin.y * slope.y;
      const PerAxis<Batch> excess = excesses[k] = of_each_axis([&](Axis axis) {
        return mass[axis] * departure + cuts.moment[axis].at(i) * density * slope[axis];
      });
      Batch share(1.0);
      for (int quarter = 0; quarter < 4 && keeps_bounds_; ++quarter) {
        const auto gain = of_each_axis([&](Axis axis) {
          const bool upper = (axis == Axis::x ? quarter % 2 : quarter / 2) == 1;
          return upper ? cuts.per_upper[axis].at(i) : -cuts.per_lower[axis].at(i);
        });
        const Batch room =
            max(density + (gain.x * mass.x + gain.y * mass.y), Batch(0.0)) * load(leeway[k] + i);
        const Batch wanted = abs(gain.x * excess.x + gain.y * excess.y);
        share = select(wanted > room, min(share, room / wanted), share);
      }
      shares[k] = share;
    }
    Batch common(1.0);
    for (const int k : fractions_) common = min(common, shares[k]);
    for (const int k : fractions_) shares[k] = common;
    for (int k = 0; k < count; ++k) {
      for (const Axis axis : both_axes) {
        store(moved[axis][first_ + k] + i,
              mass[axis] * load(values[k] + i) + shares[k] * excesses[k][axis]);
      }
    }
  }
}

}  // namespace slipline
