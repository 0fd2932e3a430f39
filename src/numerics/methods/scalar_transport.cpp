#include "numerics/methods/scalar_transport.hpp"

#include "numerics/methods/fused.hpp"
#include "numerics/methods/scalar_flux.hpp"
#include "numerics/methods/scalar_profiles.hpp"

namespace slipline {
namespace {

class ScalarTransport final : public SchemeAround {
 public:
  ScalarTransport(std::unique_ptr<FluxScheme> flow, const Grid& grid, const System& system,
                  const SchemeOptions& options, bool one_step, Carrier carrier)
      : SchemeAround(std::move(flow)),
        grid_(grid),
        carrier_(std::move(carrier)),
        profiles_(grid, system, carrier_.first, options),
        count_(profiles_.count()),
        fractions_(options.fractions),
        swirl_(system.swirl() ? *system.swirl() - carrier_.first : -1),
        one_step_(one_step),
        keeps_bounds_(carrier_.keeps_bounds && options.limiter.limiting() != Limiting::unlimited),
        rows_(5 * count_ + 2, widest_strip(grid) + margin, 2) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    if (inner_) inner_->start(strip);
    profiles_.start(strip, {-lanes, strip.width() + 1}, [this](int j) { return strip_.row(j); });
    rows_.clear();
  }

  void x_fluxes(int j, Row flux) override {
    if (inner_) inner_->x_fluxes(j, flux);
    carry(Axis::x, j, side(Axis::x, j, -1, true), side(Axis::x, j, 0, false), flux,
          strip_.width() + 1);
  }

  void y_fluxes(int j, Row flux) override {
    if (inner_) inner_->y_fluxes(j, flux);
    const Cells below = side(Axis::y, j, 0, true);
    carry(Axis::y, j + 1, below, side(Axis::y, j + 1, 0, false), flux, strip_.width());
  }

 private:
  /// The cells on one side of a row of faces.
  struct Cells {
    ConstRow values;
    ConstRow at_face;
    ConstRow leeway;
    const double* capacity;
  };

  // A row holds the values on the four faces, the leeways, and the capacity along each axis. It
  // begins a batch before the strip, which keeps it aligned.
  PerAxis<Faces> faces_of(Row row) const { return faces_in(row, count_, grid_.is_2d()); }
  Row leeways_in(Row row) const { return row.from(4 * count_); }
  double* capacity_of(Row row, Axis axis) const {
    return row[5 * count_ + static_cast<int>(index(axis))];
  }

  Cells side(Axis axis, int j, int first, bool upper) {
    const Row row = rows_.get(j, [&](Row into) { prepare(j, into); }) + (lanes + first);
    const Faces faces = faces_of(row)[axis];
    return {profiles_.values(j) + (lanes + first), upper ? faces.upper : faces.lower,
            leeways_in(row), capacity_of(row, axis)};
  }

  void prepare(int j, Row row) {
    const PerAxis<Faces> faces = faces_of(row);
    if (grid_.is_2d()) profiles_.faces(Axis::y, j, faces.y);
    profiles_.faces(Axis::x, j, faces.x);
    if (one_step_) move_faces(j, faces);
    if (keeps_bounds_) profiles_.leeway(j, leeways_in(row));
    if (keeps_bounds_ && !carrier_.velocity) find_capacities(j, row);
  }

  [[gnu::flatten]] void find_capacities(int j, Row row) const {
    const ConstRow q = strip_.row(j) - lanes;
    const RowGeometry cells = grid_.geometry(strip_.columns.begin - lanes, j);
    const double dt = strip_.dt;
    const PerAxis<double*> runs{capacity_of(row, Axis::x), capacity_of(row, Axis::y)};
    for (int i = 0, n = lanes + strip_.width() + 1; i < n; i += lanes) {
      const PerAxis<Batch> capacity = capacities_of(q, cells, dt, i);
      store(runs.x + i, capacity.x);
      store(runs.y + i, capacity.y);
    }
  }

  /// Hancock's half step. A mass fraction moves with the flow, and an amount for each unit of
  /// volume also thins out where that spreads. A ring that moves outwards turns more slowly.
  [[gnu::flatten]] void move_faces(int j, const PerAxis<Faces>& faces) {
    const ConstRow q = strip_.row(j) - lanes;
    const ConstRow values = profiles_.values(j);
    const RowGeometry cells = grid_.geometry(strip_.columns.begin - lanes, j);
    const auto given = [&](Axis axis, int row) {
      return carrier_.velocity ? carrier_.velocity(axis, strip_, grid_.is_2d() ? row : 0) - lanes
                               : nullptr;
    };
    const double* left = given(Axis::x, j);
    const double* below = given(Axis::y, j);
    const double* above = given(Axis::y, j + 1);
    for (int i = 0, n = lanes + strip_.width() + 1; i < n; i += lanes) {
      const PerAxis<Batch> reach{0.5 * strip_.dt * load(cells.per_dx + i),
                                 Batch(0.5 * strip_.dt * cells.per_dy)};
      PerAxis<Batch> velocity;
      Batch spread(0.0);
      if (left != nullptr) {
        velocity = {0.5 * (load(left + i) + load(left + i + 1)),
                    0.5 * (load(below + i) + load(above + i))};
        spread = reach.x * (load(left + i + 1) - load(left + i)) +
                 reach.y * (load(above + i) - load(below + i));
      } else {
        const Batch volume = 1.0 / load(q[0] + i);
        velocity = {load(q[1] + i) * volume, load(q[2] + i) * volume};
      }
      const Batch widening = cells.is_curved()
                                 ? 0.5 * strip_.dt * cells.spread.at(i) * velocity[cells.radial]
                                 : Batch(0.0);
      if (left != nullptr) spread += widening;
      for (int k = 0; k < count_; ++k) {
        const PerAxis<Batch> lower{load(faces.x.lower[k] + i), load(faces.y.lower[k] + i)};
        const PerAxis<Batch> upper{load(faces.x.upper[k] + i), load(faces.y.upper[k] + i)};
        const Batch loss = (reach.x * velocity.x * (upper.x - lower.x) +
                            reach.y * velocity.y * (upper.y - lower.y)) +
                           (k == swirl_ ? widening : spread) * load(values[k] + i);
        for (const Axis axis : both_axes) {
          store(faces[axis].lower[k] + i, lower[axis] - loss);
          store(faces[axis].upper[k] + i, upper[axis] - loss);
        }
      }
    }
  }

  /// The scalars' fluxes through the lower faces of row j.
  void carry(Axis axis, int j, const Cells& below, const Cells& above, Row flux, int n) const {
    const double* through = carrier_.velocity ? carrier_.velocity(axis, strip_, j) : flux[0];
    for (int k = 0; k < count_; ++k) {
      double* out = flux[carrier_.first + k];
      if (!keeps_bounds_) {
        carry<false, false>(through, below, above, k, out, n);
      } else if (carrier_.velocity) {
        carry<true, false>(through, below, above, k, out, n);
      } else {
        carry<true, true>(through, below, above, k, out, n);
      }
    }
    if (!fractions_.empty()) keep_sum(through, below, above, flux.from(carrier_.first), n);
  }

  /// Makes the fluxes of the fractions add up to the carrier's.
  [[gnu::flatten]] void keep_sum(const double* through, const Cells& below, const Cells& above,
                                 Row flux, int n) const {
    std::array<Batch, max_scalars> plain{};
    std::array<Batch, max_scalars> excess{};
    for (int i = 0; i < n; i += lanes) {
      std::size_t m = 0;
      for (const int k : fractions_) {
        plain[m] =
            upwind_flux(load(through + i), load(below.values[k] + i), load(above.values[k] + i));
        excess[m] = load(flux[k] + i) - plain[m];
        ++m;
      }
      cancel_departures(std::span(excess).first(m));
      for (m = 0; m < fractions_.size(); ++m) store(flux[fractions_[m]] + i, plain[m] + excess[m]);
    }
  }

  template <bool bounded, bool has_capacity>
  [[gnu::flatten]] static void carry(const double* through, const Cells below, const Cells above,
                                     int k, double* out, int n) {
    for (int i = 0; i < n; i += lanes) {
      const Batch carrier = load(through + i);
      const auto upwind = [i, rising = carrier > Batch(0.0)](const double* lower,
                                                             const double* upper) {
        return select(rising, load(lower + i), load(upper + i));
      };
      if constexpr (!bounded) {
        store(out + i,
              upwind_flux(carrier, load(below.at_face[k] + i), load(above.at_face[k] + i)));
      } else {
        const Batch at_face = upwind(below.at_face[k], above.at_face[k]);
        const Batch value = upwind(below.values[k], above.values[k]);
        store(
            out + i,
            bounded_flux(carrier, value, at_face - value, upwind(below.leeway[k], above.leeway[k]),
                         has_capacity ? upwind(below.capacity, above.capacity) : Batch(infinity)));
      }
    }
  }

  const Grid& grid_;
  Carrier carrier_;
  ScalarProfiles profiles_;
  int count_;
  std::vector<int> fractions_;
  int swirl_;  ///< among the carried variables, or -1
  bool one_step_;
  bool keeps_bounds_;
  RowRing rows_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> with_scalar_transport(std::unique_ptr<FluxScheme> flow,
                                                  const Grid& grid, const System& system,
                                                  const SchemeOptions& options, bool one_step,
                                                  Carrier carrier) {
  if (carrier.first == system.size()) return flow;
  if (!one_step && !carrier.velocity && options.fractions.empty()) {
    if (auto fused = with_fused_scalars(flow, grid, system, options)) return fused;
  }
  return std::make_unique<ScalarTransport>(std::move(flow), grid, system, options, one_step,
                                           std::move(carrier));
}

Batch carrying_rate(ConstRow q, const RowGeometry& cells, int n) {
  Batch most(0.0);
  for_each_batch(n, [&](int i, auto inside) {
    const Batch outflow =
        abs(load(q[1] + i)) * load(cells.per_dx + i) + abs(load(q[2] + i)) * cells.per_dy;
    most = max(most, inside(outflow / load(q[0] + i), most));
  });
  return most;
}

}  // namespace slipline
