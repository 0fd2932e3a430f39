#include "numerics/methods/scalar_profiles.hpp"

#include <slipline/detail/weno.hpp>

#include "numerics/methods/makers.hpp"
#include "numerics/methods/scalar_flux.hpp"

namespace slipline {

// The columns may begin a batch before the strip, so the rows are that much wider.
ScalarProfiles::ScalarProfiles(const Grid& grid, const System& system, int first,
                               const SchemeOptions& options, bool staggered)
    : first_(first),
      count_(system.size() - first),
      by_mass_(system.has_density()),
      is_2d_(grid.is_2d()),
      reach_(options.profile() == ProfileShape::weno ? 2 : 1),
      roles_(static_cast<std::size_t>(count_), Role::scalar),
      values_(count_, widest_strip(grid) + margin, 2 * reach_ + 2),
      unused_(count_, widest_strip(grid) + margin) {
  if (options.has_parabolas()) {
    limiter_ = kappa_limiter(grid, options, true);
    lower_limiter_ = kappa_limiter(grid, options, false);
  } else if (options.profile() != ProfileShape::weno) {
    limiter_.emplace(grid, options.limiter, staggered);
  }
}

void ScalarProfiles::start(const Strip& strip, Range columns, Reconstruction::Source source) {
  origin_ = strip.columns.begin;
  columns_ = columns;
  source_ = std::move(source);
  values_.clear();
}

ConstRow ScalarProfiles::values(int j) {
  if (!is_2d_) j = 0;
  return values_.get(j, [&](Row row) {
    const int from = std::max(columns_.begin - reach_, -margin);
    const int n = columns_.end + reach_ - from;
    const ConstRow q = source_(j) + from;
    const Row into = row + (from - columns_.begin);
    if (!by_mass_) return copy(q.from(first_), into, count_, n);
    for (int k = 0; k < count_; ++k)
      transform(q.from(first_ + k), q, into.from(k), 1, n, std::divides());
  });
}

Stencil ScalarProfiles::around(Axis axis, int j) {
  return axis == Axis::x ? Stencil::in_row(values(j))
                         : Stencil{values(j - 1), values(j), values(j + 1)};
}

void ScalarProfiles::faces(Axis axis, int j, Faces faces) {
  if (!limiter_) return weno_faces(axis, j, faces);
  const Span cells{origin_ + columns_.begin, j, columns_.size()};
  limiter_->faces(axis, cells, around(axis, j), faces, roles_);
  if (lower_limiter_)
    lower_limiter_->faces(axis, cells, around(axis, j), {faces.lower, unused_[0]}, roles_);
}

/// Interpolates the departures from the cell's own value, so that a uniform scalar stays exact.
[[gnu::flatten]] void ScalarProfiles::weno_faces(Axis axis, int j, Faces faces) {
  std::array<ConstRow, 5> line;
  int along = -2;
  for (ConstRow& row : line) {
    row = axis == Axis::x ? values(j) + along : values(j + along);
    ++along;
  }
  for (int k = 0; k < count_; ++k) {
    for (int i = 0, n = columns_.size(); i < n; i += lanes) {
      const Batch own = load(line[2][k] + i);
      const auto towards = [&](bool upper) {
        const WenoValues departures = WenoValues::generate(
            [&](std::size_t m) { return load(line[upper ? m : 4 - m][k] + i) - own; });
        return own + (1.0 / 6) * WenoStencils(departures, Batch(1e-290)).value();
      };
      store(faces.lower[k] + i, towards(false));
      store(faces.upper[k] + i, towards(true));
    }
  }
}

[[gnu::flatten]] void ScalarProfiles::leeway(int j, Row distances) {
  const Stencil rows = around(Axis::y, j);
  for (int k = 0; k < count_; ++k) {
    const double* own = rows.at[k];
    const double* below = rows.before[k];
    const double* above = rows.after[k];
    double* out = distances[k];
    for (int i = 0, n = columns_.size(); i < n; i += lanes) {
      store(out + i, leeway_of(load(own + i), {load(own + i - 1), load(below + i)},
                               {load(own + i + 1), load(above + i)}));
    }
  }
}

}  // namespace slipline
