// Hydrostatic reconstruction (Audusse et al. 2004; Chen and Noelle 2017). The depth and the surface
// have profiles of their own, and their difference is the bed's. The bed thus slopes within each
// cell and steps at each face, and the forces of both cancel the fluxes of a lake at rest.
#include "numerics/water/shallow_flow.hpp"

#include <slipline/detail/predictor.hpp>
#include "numerics/methods/reconstruction.hpp"
#include "numerics/water/bed_friction.hpp"

namespace slipline {
namespace {

class ShallowFlow final : public FluxScheme {
 public:
  ShallowFlow(const Grid& grid, const System& system, const SchemeOptions& options, bool one_step)
      : grid_(grid),
        law_(options.water.law),
        one_step_(one_step),
        is_flat_(options.limiter.limiting() == Limiting::flat),
        reconstruction_(make_reconstruction(grid, system, options)),
        gentle_(grid, {.name = "minmod", .slopes = options.limiter.slopes}),
        faces_(4 * size, widest_strip(grid), 2),
        gentle_faces_(size, widest_strip(grid), 2),
        pushes_(2, widest_strip(grid), 3),
        x_pushes_(pushes_[0]),
        below_(pushes_[1]),
        above_(pushes_[2]) {
    if (options.water.manning) friction_.emplace(grid, options.water, one_step);
  }

  void start(const Strip& strip) override {
    strip_ = strip;
    reconstruction_.start(strip);
    faces_.clear();
  }

  void x_fluxes(int j, Row flux) override {
    const Faces faces = faces_of(j).x;
    cross<Axis::x>(faces.upper - 1, faces.lower, flux, x_pushes_, strip_.width() + 1, j);
  }

  void y_fluxes(int j, Row flux) override {
    std::swap(below_, above_);
    const Row top = faces_of(j).y.upper;
    cross<Axis::y>(top, faces_of(j + 1).y.lower, flux, above_, strip_.width(), j + 1);
  }

  bool has_forces() const override { return true; }
  void find_forces(int j, Row rates) override {
    const PerAxis<Faces> faces = faces_of(j);
    const RowGeometry cells = grid_.geometry(strip_.columns.begin, j);
    find_force(faces.x, x_pushes_[1], x_pushes_[0] + 1, cells.per_width(Axis::x),
               rates[Water::x_velocity]);
    find_force(faces.y, below_[1], above_[0], cells.per_width(Axis::y), rates[Water::y_velocity]);
  }

  bool corrects_forces() const override { return friction_.has_value(); }
  void correct_forces(int j, ConstRow middle, Row rates) override {
    friction_.value().add({strip_.columns.begin, j, strip_.width()}, strip_.row(j), middle,
                          strip_.dt, rates);
  }

 private:
  using Water = ShallowWater;
  static constexpr int size = Water::size;
  using States = Vector<Batch, size>;

  template <Axis axis>
  [[gnu::flatten]] void cross(ConstRow left, ConstRow right, Row flux, Row pushes, int n,
                              int j) const {
    const Water law = law_;
    const ConstRow upcoming = strip_.upcoming(axis, j);
    for (int i = 0; i < n; i += lanes) {
      prefetch(upcoming, size, i);
      const bool is_dry =
          all(load(left[Water::depth] + i) + load(right[Water::depth] + i) == Batch(0.0));
      const Batch zero(0.0);
      const Water::Crossing crossing =
          is_dry ? Water::Crossing{{zero, zero, zero, zero}, {zero, zero}}
                 : law.cross(load<size>(left, i), load<size>(right, i), axis);
      store(flux, i, crossing.flux);
      store(pushes[0] + i, crossing.push[0]);
      store(pushes[1] + i, crossing.push[1]);
    }
  }

  /// The force along one axis of the slope in each cell, and of the steps at its two faces.
  [[gnu::flatten]] void find_force(Faces faces, const double* lower_push, const double* upper_push,
                                   Coefficient per_width, double* force) const {
    const double half_g = 0.5 * law_.g;
    for (int i = 0, n = strip_.width(); i < n; i += lanes) {
      const auto at = [i](ConstRow face, int v) { return load(face[v] + i); };
      const auto bed = [&](ConstRow face) {
        return at(face, Water::surface) - at(face, Water::depth);
      };
      const Batch depths = at(faces.lower, Water::depth) + at(faces.upper, Water::depth);
      const Batch pushes = (load(lower_push + i) + load(upper_push + i)) -
                           depths * (bed(faces.upper) - bed(faces.lower));
      store(force + i,
            zero_unless(depths > Batch(2 * Water::dry), half_g * per_width.at(i) * pushes));
    }
  }

  /// The part of row j outside of which no cell has water in or beside it.
  Range wet_columns(int j) {
    const Stencil q{strip_.row(grid_.is_2d() ? j - 1 : j), strip_.row(j),
                    strip_.row(grid_.is_2d() ? j + 1 : j)};
    const auto is_dry = [&](int i) {
      const auto depth = [i](ConstRow row) { return load(row[Water::depth] + i); };
      return all(max(max(depth(q.before), depth(q.after)),
                     max(depth(q.at), max(depth(q.at - 1), depth(q.at + 1)))) <=
                 Batch(Water::film));
    };
    Range wet{-1, strip_.width() + 1};
    while (wet.size() >= lanes && is_dry(wet.begin)) wet.begin += lanes;
    while (wet.size() >= lanes && is_dry(wet.end - lanes)) wet.end -= lanes;
    return wet;
  }

  void find_faces(Range columns, int j, Row storage) {
    const Span cells{strip_.columns.begin + columns.begin, j, columns.size()};
    const PerAxis<Faces> faces = reconstruction_.all_faces(columns, j, storage);
    if (grid_.is_2d())
      mend_shores(Axis::y, cells, reconstruction_.rows_around(j, columns.begin), faces.y);
    mend_shores(Axis::x, cells, Stencil::in_row(reconstruction_.row(j) + columns.begin), faces.x);
    if (one_step_ && !strip_.guard_positivity) move(cells, faces);
  }

  /// The face states of row j, at the time of the fluxes. They begin a cell before the strip.
  PerAxis<Faces> faces_of(int j) {
    const Row storage = faces_.get(j, [&](Row row) {
      const Range wet = wet_columns(j);
      if (wet.size() > 0) find_faces(wet, j, row + (wet.begin + 1));
      for (int face = 0; face < 4;
           ++face) {  // a face with no depth has no flux, whatever else it holds
        double* depths = row[face * size + Water::depth] + 1;
        std::fill(depths - 1, depths + wet.begin, 0.0);
        std::fill(depths + wet.end, depths + strip_.width() + 1, 0.0);
      }
    });
    return faces_in(storage + 1, size, grid_.is_2d());
  }

  /// Where the water is less deep than the bed's rise across a cell, a steep limiter could raise a
  /// step that dams it, while the slope sped it up for ever. Minmod raises none, and water that
  /// spills onto drier land gets no slope at all. Neither does any cell of a guarded step.
  [[gnu::flatten]] void mend_shores(Axis axis, Span cells, Stencil w, Faces faces) {
    if (is_flat_) return;
    if (strip_.guard_positivity) {
      for (const Row face : {faces.lower, faces.upper}) copy(w.at, face, size, cells.n);
      return;
    }
    constexpr std::array<Role, size> roles{Role::positive};
    const Faces gentle{gentle_faces_[0], gentle_faces_[1]};
    for (int i = 0; i < cells.n; i += lanes) {
      const auto depth = [i](ConstRow row) { return load(row[Water::depth] + i); };
      const auto level = [i](ConstRow row) { return load(row[Water::surface] + i); };
      const auto bed = [&](ConstRow row) { return level(row) - depth(row); };
      const Batch least = min(min(depth(w.before), depth(w.after)), depth(w.at));
      const Batch rise = max(abs(bed(w.at) - bed(w.before)), abs(bed(w.after) - bed(w.at)));
      const Mask is_thin =
          least < rise && (depth(w.before) + depth(w.after)) + depth(w.at) > Batch(0.0);
      if (!any(is_thin)) continue;
      gentle_.faces(axis, {cells.i + i, cells.j, lanes}, {w.before + i, w.at + i, w.after + i},
                    gentle, roles);
      const auto spills_to = [&](ConstRow row) {
        return bed(row) < bed(w.at) && depth(row) < 0.25 * depth(w.at);
      };
      const Mask spills = spills_to(w.before) || spills_to(w.after);
      const auto mend = [&](Row face, ConstRow own) {
        store(face, i,
              select(is_thin, select(spills, load<size>(w.at, i), load<size>(own, 0)),
                     load<size>(face, i)));
      };
      mend(faces.lower, gentle.lower);
      mend(faces.upper, gentle.upper);
    }
  }

  /// Hancock's half step, in which no face loses more than it has.
  [[gnu::flatten]] void move(Span cells, const PerAxis<Faces>& rows) {
    const PerAxis<Faces> faces = rows;
    const RowGeometry sizes = grid_.geometry(cells.i, cells.j);
    const double* roughness = friction_ ? friction_->roughness(cells) : nullptr;
    const double tau = 0.5 * strip_.dt;
    const double g = law_.g;
    for (int i = 0; i < cells.n; i += lanes) {
      const CellProfile<Water> cell(faces, i);
      const States& w = cell.center;
      const auto loss = [&](Axis axis, const Batch& per_width) {
        const States slope = cell.slope(axis);
        const int normal = Water::velocity(axis);
        States own = w[normal] * slope;
        own[Water::depth] += w[Water::depth] * slope[normal];
        own[normal] += g * slope[Water::surface];
        return (-tau * per_width) * own;
      };
      States change = loss(Axis::x, load(sizes.per_dx + i)) + loss(Axis::y, Batch(sizes.per_dy));
      if (roughness != nullptr) {
        const Batch slowing =
            tau * friction_.value().resistance(load(roughness + i), w[Water::depth]) *
            w[Water::depth] * sqrt(square(w[Water::x_velocity]) + square(w[Water::y_velocity]));
        for (const int v : {Water::x_velocity, Water::y_velocity})
          change[v] = (change[v] - slowing * w[v]) / (1.0 + slowing);
      }
      for (int v = 0; v < size; ++v)
        change[v] = zero_unless(w[Water::depth] > Batch(Water::dry), change[v]);
      const auto moved = [&](const States& face) {
        States own = change;
        own[Water::surface] = own[Water::depth] = max(change[Water::depth], -face[Water::depth]);
        return face + own;
      };
      for (const Axis axis : both_axes) {
        store(faces[axis].lower, i, moved(cell.lower[axis]));
        store(faces[axis].upper, i, moved(cell.upper[axis]));
      }
    }
  }

  const Grid& grid_;
  Water law_;
  bool one_step_;
  bool is_flat_;

  Reconstruction reconstruction_;
  GridLimiter gentle_;
  std::optional<BedFriction> friction_;
  RowRing faces_;
  RowBuffer gentle_faces_;
  RowBuffer pushes_;  ///< as in a Crossing: at the x faces of a row, and below and above it
  Row x_pushes_;
  Row below_;
  Row above_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_shallow_flow(const Grid& grid, const System& system,
                                              const SchemeOptions& options, bool one_step) {
  return std::make_unique<ShallowFlow>(grid, system, options, one_step);
}

}  // namespace slipline
