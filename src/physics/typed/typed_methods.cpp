// What weno5, hancock and nt need of a typed law. Its waves are not known, so each variable is
// treated as one.
#include <slipline/detail/positivity.hpp>
#include <slipline/detail/weno.hpp>

#include "physics/typed/typed_system.hpp"

namespace slipline {
namespace {

class TypedWeno final : public WenoRows {
 public:
  explicit TypedWeno(const TypedRows& rows) : rows_(rows), size_(rows.size()) {}

  /// The largest speed stands for the slowest wave and for the fastest.
  void prepare(ConstRow q, Row cells, int n) const override {
    copy(q, cells.from(conserved * size_), size_, n);
    for (const Axis axis : both_axes) {
      if (axis == Axis::y && rows_.law().dimensions() == 1) break;
      const Row own = cells.from(speeds(axis) * size_);
      rows_.physical_flux(axis, q, cells.from(fluxes(axis) * size_), own[0], n);
      copy(own, own.from(size_ - 1), 1, n);
    }
  }

  [[gnu::flatten]] void face_fluxes(Axis axis, const Line& cells, const double* least_speed,
                                    Row flux, int n) const override {
    for (int i = 0; i < n; i += lanes) {
      Batch speed = load(least_speed + i);
      for (const ConstRow cell : cells) speed = max(speed, load(cell[speeds(axis) * size_] + i));
      for (int v = 0; v < size_; ++v) {
        const auto part = [&](bool forward) {
          const WenoValues values = WenoValues::generate([&](std::size_t k) {
            const ConstRow cell = cells[forward ? k : cells.size() - 1 - k];
            return multiply_add(forward ? speed : -speed, load(cell[conserved * size_ + v] + i),
                                load(cell[fluxes(axis) * size_ + v] + i));
          });
          return WenoStencils(values, Batch(1e-300)).value();
        };
        store(flux[v] + i,
              v < rows_.law().size() ? (1.0 / 12) * (part(true) + part(false)) : Batch(0.0));
      }
    }
  }

 private:
  const TypedRows& rows_;
  int size_;
};

class TypedPredictor final : public PredictorRows {
 public:
  explicit TypedPredictor(const TypedRows& rows)
      : rows_(rows), size_(rows.size()), scratch_(size_, LawProgram::chunk, scratch_rows) {}

  void move_faces(const PerAxis<Faces>& all_faces, const RowGeometry& cells, double tau,
                  int n) const override {
    const Row change = scratch_[changes];
    for_each_chunk(n, [&](int first, int count) {
      const PerAxis<Faces> faces = from(all_faces, first);
      find_drift(faces, {{cells.per_dx + first}, {nullptr, cells.per_dy}}, tau, count);
      const std::array<Row, 4> sides{faces.x.lower, faces.x.upper, faces.y.lower, faces.y.upper};
      const int distinct = 2 * rows_.law().dimensions();
      if (rows_.has_positives()) {
        for (int k = 0; k < 4; ++k)
          transform(sides[k], change, scratch_[trials + k], size_, count, std::plus());
        drop_changes(
            {scratch_[trials], scratch_[trials + 1], scratch_[trials + 2], scratch_[trials + 3]},
            count);
      }
      for (int k = 0; k < distinct; ++k)
        transform(sides[k], change, sides[k], size_, count, std::plus());
    });
  }

  void predict_at_cut(const PerAxis<Faces>& all_faces, const Cut& cut, double tau, Row w,
                      int n) const override {
    const Row change = scratch_[changes];
    for_each_chunk(n, [&](int first, int count) {
      const PerAxis<Faces> faces = from(all_faces, first);
      const auto here = [&](Coefficient own) {
        return Coefficient{own.run != nullptr ? own.run + first : nullptr, own.constant};
      };
      find_drift(faces, {here(cut.per_width.x), here(cut.per_width.y)}, tau, count);
      for (int v = 0; v < size_; ++v) {
        for (int i = 0; i < count; i += lanes) {
          const auto shift = [&](Axis axis) {
            return cut.offset[axis].at(first + i) *
                   (load(faces[axis].upper[v] + i) - load(faces[axis].lower[v] + i));
          };
          store(change[v] + i, load(change[v] + i) + (shift(Axis::x) + shift(Axis::y)));
        }
      }
      transform(scratch_[centers], change, scratch_[trials], size_, count, std::plus());
      drop_changes({scratch_[trials]}, count);
      transform(scratch_[centers], change, w + first, size_, count, std::plus());
    });
  }

  void transport(Axis axis, Faces faces, ConstRow w, Coefficient moment, double dt, Row moved,
                 int n) const override {
    rows_.physical_flux(axis, w, moved, nullptr, n);
    for (int v = 0; v < size_; ++v) {
      for (int i = 0; i < n; i += lanes)
        store(moved[v] + i, moment.at(i) * (load(faces.upper[v] + i) - load(faces.lower[v] + i)) +
                                dt * load(moved[v] + i));
    }
  }

 private:
  enum { centers, changes, trials, scratch_rows = trials + 4 };

  static PerAxis<Faces> from(const PerAxis<Faces>& faces, int first) {
    return {{faces.x.lower + first, faces.x.upper + first},
            {faces.y.lower + first, faces.y.upper + first}};
  }

  /// The centres of a chunk of profiles, and what the fluxes at their faces change in a time tau.
  [[gnu::flatten]] void find_drift(const PerAxis<Faces>& faces,
                                   const PerAxis<Coefficient>& per_width, double tau, int n) const {
    const PerAxis<Faces> fluxes{{scratch_[trials], scratch_[trials + 1]},
                                {scratch_[trials + 2], scratch_[trials + 3]}};
    for (const Axis axis : both_axes) {
      rows_.physical_flux(axis, faces[axis].lower, fluxes[axis].lower, nullptr, n);
      rows_.physical_flux(axis, faces[axis].upper, fluxes[axis].upper, nullptr, n);
    }
    for (int v = 0; v < size_; ++v) {
      for (int i = 0; i < n; i += lanes) {
        const auto sum = [&](Axis axis) {
          return load(faces[axis].lower[v] + i) + load(faces[axis].upper[v] + i);
        };
        const auto loss = [&](Axis axis) {
          return per_width[axis].at(i) *
                 (load(fluxes[axis].upper[v] + i) - load(fluxes[axis].lower[v] + i));
        };
        store(scratch_[centers][v] + i, 0.25 * (sum(Axis::x) + sum(Axis::y)));
        store(scratch_[changes][v] + i, -tau * (loss(Axis::x) + loss(Axis::y)));
      }
    }
  }

  /// In the cells where one of the `moved` states has all but lost a positive quantity.
  void drop_changes(std::initializer_list<ConstRow> moved, int n) const {
    const double* flags = rows_.find_emptied(moved, scratch_[centers], least_share, n);
    for (int v = 0; flags != nullptr && v < size_; ++v) {
      double* change = scratch_[changes][v];
      for (int i = 0; i < n; i += lanes)
        store(change + i, zero_unless(load(flags + i) > Batch(0.0), load(change + i)));
    }
  }

  const TypedRows& rows_;
  int size_;
  mutable RowBuffer scratch_;
};

}  // namespace

std::unique_ptr<WenoRows> make_typed_weno(const TypedRows& rows) {
  return std::make_unique<TypedWeno>(rows);
}

std::unique_ptr<PredictorRows> make_typed_predictor(const TypedRows& rows) {
  return std::make_unique<TypedPredictor>(rows);
}

}  // namespace slipline
