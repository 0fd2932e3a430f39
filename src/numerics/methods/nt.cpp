// The staggered central scheme of Nessyahu and Tadmor (Lu and Tadmor 2024, section 2.1), in Jiang
// and Tadmor's 2D form. One sweep takes two steps, to the staggered grid and back, so a state is
// always on the case's own grid and the staggered one needs no boundary conditions.
#include <slipline/detail/positivity.hpp>
#include "numerics/methods/makers.hpp"
#include "numerics/methods/positivity_guard.hpp"
#include "numerics/methods/reconstruction.hpp"
#include "numerics/methods/staggered_scalars.hpp"
#include "numerics/methods/staggering.hpp"

namespace slipline {
namespace {

/// One step, over a strip.
class StaggeredStep {
 public:
  StaggeredStep(const Grid& grid, const System& system, const SchemeOptions& options,
                bool from_staggered)
      : grid_(grid),
        system_(system.flow()),
        size_(system_.size()),
        all_(system.size()),
        jacobian_(options.jacobian),
        cuts_{{grid, Axis::x, from_staggered}, {grid, Axis::y, from_staggered}},
        limiter_(grid, options.limiter, from_staggered),
        reconstruction_(grid, system_, options, GridLimiter(grid, options.limiter, from_staggered)),
        transports_(2 * all_, widest_strip(grid), 2),
        fluxes_(3 * size_ + 1, widest_strip(grid), 3),
        faces_(4 * size_, widest_strip(grid)),
        scratch_(size_, widest_strip(grid), 4) {
    if (all_ > size_) scalars_.emplace(grid, system, options, from_staggered);
  }

  /// The old cells `columns` will be joined, and `source` gives them.
  void start(const Strip& strip, Range columns, const Reconstruction::Source& source) {
    strip_ = strip;
    columns_ = columns;
    source_ = source;
    reconstruction_.start(strip, source);
    if (scalars_) scalars_->start(strip, columns, source);
    transports_.clear();
    fluxes_.clear();
  }

  /// The new cells between the old rows j and j + 1 (eq. 27). Sums pair up so that x and y commute,
  /// and start from one old cell so that a uniform state stays exact.
  [[gnu::flatten]] void join(int j, Row result) {
    const Row lower = transport(j);
    const Row upper = transport(above(j));
    const ConstRow south = old(j);
    const ConstRow north = old(above(j));
    const double* per_dx = cuts_.x.run(Staggering::per_joined, first());
    const double* east_shares = cuts_.x.run(Staggering::next_share, first());
    const double per_dy = *cuts_.y.run(Staggering::per_joined, j);
    const Batch north_share(*cuts_.y.run(Staggering::next_share, j));
    const Batch south_share = 1.0 - north_share;
    for (int v = 0, n = columns_.size() - 1; v < all_; ++v) {
      for (int i = 0; i < n; i += lanes) {
        const auto west = [&](ConstRow row) { return load(row[v] + i); };
        const auto east = [&](ConstRow row) { return load(row[v] + i + 1); };
        const Batch east_share = load(east_shares + i);
        const Batch west_share = 1.0 - east_share;
        const Batch corner = west(south);
        const Batch mean = east_share * north_share * (east(north) - corner) +
                           (east_share * south_share * (east(south) - corner) +
                            west_share * north_share * (west(north) - corner));
        const Batch along_x =
            south_share * (west(lower) - east(lower)) + north_share * (west(upper) - east(upper));
        const Batch along_y = west_share * (west(lower.from(all_)) - west(upper.from(all_))) +
                              east_share * (east(lower.from(all_)) - east(upper.from(all_)));
        store(result[v] + i, corner + (mean + (along_x * load(per_dx + i) + along_y * per_dy)));
      }
    }
  }

 private:
  int first() const { return strip_.columns.begin + columns_.begin; }
  int above(int j) const { return grid_.is_2d() ? j + 1 : j; }
  int below(int j) const { return grid_.is_2d() ? j - 1 : j; }
  ConstRow old(int j) const { return source_(j) + columns_.begin; }
  Row of_axis(Row row, Axis axis) const { return row.from(axis == Axis::x ? 0 : size_); }
  PerAxis<Row> by_axis(Row moved) const { return {moved, moved.from(all_)}; }

  Coefficient coefficient(Axis axis, Staggering::Quantity quantity, int j) const {
    if (axis == Axis::x) return {cuts_.x.run(quantity, first())};
    return {nullptr, *cuts_.y.run(quantity, j)};
  }

  /// What crosses the cuts of row j along x and along y, by the slope and by the flux of the whole
  /// step: dt times the modified flux of eq. 28.
  Row transport(int j) {
    return transports_.get(j, [&](Row moved) {
      const int n = columns_.size();
      const PerAxis<Faces> faces = reconstruction_.all_faces(columns_, j, faces_[0]);
      const Row middle = scratch_[0];
      const auto both = [&](Staggering::Quantity quantity) {
        return PerAxis<Coefficient>{coefficient(Axis::x, quantity, j),
                                    coefficient(Axis::y, quantity, j)};
      };
      const Cut cut{both(Staggering::per_width), both(Staggering::offset)};
      system_.predictor().predict_at_cut(
          faces, cut, jacobian_ == Jacobian::exact ? 0.5 * strip_.dt : 0, middle, n);
      if (jacobian_ == Jacobian::free) advance_by_flux_slopes(j, cut, middle);
      for (const Axis axis : both_axes) {
        if (grid_.ghosts(axis) == 0) continue;
        system_.predictor().transport(axis, faces[axis], middle,
                                      coefficient(axis, Staggering::moment, j), strip_.dt,
                                      by_axis(moved)[axis], n);
      }
      if (strip_.guard_positivity) guard(j, moved);
      if (!scalars_) return;
      scalars_->transport(
          j, old(j),
          {cut, both(Staggering::moment), both(Staggering::per_lower), both(Staggering::per_upper)},
          by_axis(moved));
    });
  }

  /// A new cell is a mean of four quarters of old ones, each with what has crossed its cuts. An old
  /// cell that would all but empty a quarter moves only its own flux, as in Lax-Friedrichs.
  void guard(int j, Row moved) {
    const int n = columns_.size();
    const Row own = physical_fluxes(j);
    const ConstRow q = old(j);
    for (int quarter = 0; quarter < 4; ++quarter) {
      const Row trial = scratch_[quarter];
      const bool east = quarter % 2 == 1;
      const bool north = quarter / 2 == 1;
      const Coefficient per_x =
          coefficient(Axis::x, east ? Staggering::per_upper : Staggering::per_lower, j);
      const Coefficient per_y =
          coefficient(Axis::y, north ? Staggering::per_upper : Staggering::per_lower, j);
      for (int v = 0; v < size_; ++v) {
        for (int i = 0; i < n; i += lanes) {
          const Batch along_x = per_x.at(i) * load(moved[v] + i);
          const Batch along_y = per_y.at(i) * load(moved[all_ + v] + i);
          store(trial[v] + i,
                load(q[v] + i) + ((east ? along_x : -along_x) + (north ? along_y : -along_y)));
        }
      }
      system_.to_primitive(trial, trial, n);
    }
    for (int i = 0; i < n; i += lanes) {
      Mask sound(true);
      for (int quarter = 0; quarter < 4; ++quarter) {
        sound =
            sound && keeps_share(system_, scratch_[quarter], own.from(2 * size_), guarded_share, i);
      }
      for (int v = 0; v < grid_.mesh().dimensions * size_; ++v) {
        double* run = moved[v < size_ ? v : v - size_ + all_];
        store(run + i, select(sound, load(run + i), strip_.dt * load(own[v] + i)));
      }
    }
  }

  /// The physical fluxes along x and y of row j, then its primitive states, a cell further out.
  Row physical_fluxes(int j) {
    return fluxes_.get(j, [&](Row row) {
      const Row w = row.from(2 * size_) - 1;
      const int n = columns_.size() + 2;
      system_.to_primitive(old(j) - 1, w, n);
      for (const Axis axis : both_axes) {
        system_.physical_flux(axis, w, of_axis(row, axis) - 1, w[size_], n);
      }
    });
  }

  /// The Jacobian-free half step (eq. 15).
  void advance_by_flux_slopes(int j, const Cut& cut, Row middle) {
    const int n = columns_.size();
    const PerAxis<Row> slopes{scratch_[1], scratch_[2]};
    const Row q = scratch_[3];
    const Stencil rows{physical_fluxes(below(j)), physical_fluxes(j), physical_fluxes(above(j))};
    for (const Axis axis : both_axes) {
      const Stencil f = axis == Axis::x ? Stencil::in_row(rows.at)
                                        : Stencil{rows.before.from(size_), rows.at.from(size_),
                                                  rows.after.from(size_)};
      subtract(f.at, f.before, slopes[axis], size_, n);
      subtract(f.after, f.at, q, size_, n);
      limiter_.slopes(axis, {first(), j, n}, slopes[axis], q, slopes[axis], size_);
    }
    system_.to_conserved(middle, q, n);
    for (int v = 0; v < size_; ++v) {
      for (int i = 0; i < n; i += lanes) {
        const Batch divergence = load(slopes.x[v] + i) * cut.per_width.x.at(i) +
                                 load(slopes.y[v] + i) * cut.per_width.y.at(i);
        store(q[v] + i, load(q[v] + i) - 0.5 * strip_.dt * divergence);
      }
    }
    system_.to_primitive(q, q, n);
    for (int i = 0; i < n; i += lanes) {
      fall_back(!keeps_share(system_, q, middle, least_share, i), middle, q, size_, i);
    }
  }

  const Grid& grid_;
  const System& system_;
  int size_;  ///< of the flow
  int all_;   ///< with its scalars
  Jacobian jacobian_;
  PerAxis<Staggering> cuts_;
  GridLimiter limiter_;  ///< of the fluxes
  Reconstruction reconstruction_;
  std::optional<StaggeredScalars> scalars_;
  RowRing transports_;
  RowRing fluxes_;
  RowBuffer faces_;
  RowBuffer scratch_;
  Strip strip_;
  Range columns_;
  Reconstruction::Source source_;
};

class NessyahuTadmor final : public RowUpdate {
 public:
  NessyahuTadmor(const Grid& grid, const System& system, const SchemeOptions& options)
      : there_(grid, system, options, false),
        back_(grid, system, options, true),
        size_(system.size()),
        is_2d_(grid.is_2d()),
        staggered_(size_, widest_strip(grid), 4),
        result_(size_, widest_strip(grid)) {}

  void start(const Stage& stage, const Box& strip) override {
    strip_ = stage.strip(strip);
    strip_.dt *= 0.5;
    out_ = &stage.out;
    staggered_.clear();
    there_.start(strip_, {-2, strip_.width() + 2}, [this](int j) { return strip_.row(j); });
    back_.start(strip_, {0, strip_.width() + 1}, [this](int j) {
      return staggered_.get(j, [&](Row row) { there_.join(is_2d_ ? j - 1 : j, row - 1); });
    });
  }

  void prepare(int j) override { back_.join(j, result_[0]); }

  void write(int j) override {
    for (int v = 0; v < size_; ++v) {
      std::copy_n(result_[0][v], strip_.width(), (*out_)[j][v] + strip_.columns.begin);
    }
  }

 private:
  StaggeredStep there_;
  StaggeredStep back_;
  int size_;
  bool is_2d_;
  RowRing staggered_;
  RowBuffer result_;
  Strip strip_;
  Field* out_ = nullptr;
};

}  // namespace

std::unique_ptr<RowUpdate> make_nt(const Grid& grid, const System& system,
                                   const SchemeOptions& options) {
  return std::make_unique<NessyahuTadmor>(grid, system, options);
}

}  // namespace slipline
