// The scalars of scalar_transport.cpp with their profiles in one loop, which saves a quarter of
// their time or more.
#include "numerics/methods/common_limiters.hpp"
#include "numerics/methods/fused.hpp"
#include "numerics/methods/scalar_flux.hpp"

namespace slipline {
namespace {

template <class Limiter>
class FusedScalars final : public SchemeAround {
 public:
  FusedScalars(std::unique_ptr<FluxScheme> flow, const Grid& grid, const System& system,
               const Limiter& limiter)
      : SchemeAround(std::move(flow)),
        grid_(grid),
        limiter_(limiter),
        first_(system.flow().size()),
        count_(system.scalars()),
        values_(count_, widest_strip(grid) + margin, 3),
        profiles_(runs * count_, widest_strip(grid) + margin, 2) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    inner_->start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    inner_->x_fluxes(j, flux);
    for (int k = 0; k < count_; ++k) {
      const Cells own = cells(Axis::x, j, k);
      carry(flux, k, {own.value - 1, own.slope - 1, own.leeway - 1, own.capacity - 1}, own,
            strip_.width() + 1);
    }
  }

  void y_fluxes(int j, Row flux) override {
    inner_->y_fluxes(j, flux);
    for (int k = 0; k < count_; ++k) {
      if (j < strip_.rows.begin) {
        for (const int row : {j - 1, j}) {
          const ConstRow q = strip_.row(row) - lanes;
          transform(q.from(first_ + k), q, {values(row, k) - lanes}, 1, lanes + strip_.width() + 2,
                    std::divides());
        }
        reconstruct(j, k);
      }
      reconstruct(j + 1, k);
      carry(flux, k, cells(Axis::y, j, k), cells(Axis::y, j + 1, k), strip_.width());
    }
  }

 private:
  enum { x_slope, y_slope, leeway, x_capacity, y_capacity, runs };  ///< of a row of profiles

  /// The cells on one side of a row of faces.
  struct Cells {
    const double* value;
    const double* slope;
    const double* leeway;
    const double* capacity;
  };

  double* values(int j, int k) { return values_[(j + margin) % 3][k] + margin; }
  Row profiles(int j, int k) { return profiles_[(j + margin) % 2].from(runs * k) + margin; }
  Cells cells(Axis axis, int j, int k) {
    const Row row = profiles(j, k);
    const int along = static_cast<int>(index(axis));
    return {values(j, k), row[x_slope + along], row[leeway], row[x_capacity + along]};
  }

  /// Finds the values of row j + 1, and the profiles of row j.
  [[gnu::flatten, gnu::noinline]] void reconstruct(int j, int k) {
    const Limiter limiter = limiter_;
    const double dt = strip_.dt;
    const RowGeometry geometry = grid_.geometry(strip_.columns.begin, j);
    const ConstRow q = strip_.row(j);
    const double* density = strip_.row(j + 1)[0];
    const double* amount = strip_.row(j + 1)[first_ + k];
    const double* upcoming = strip_.upcoming(Axis::x, j - 1)[first_ + k];
    const double* under = values(j - 1, k);
    const double* own = values(j, k);
    double* over = values(j + 1, k);
    const Row kept = profiles(j, k);

    Batch ahead = load(amount - lanes) / load(density - lanes);  // a batch ahead, as in `pipeline`
    for (int i = -lanes, n = strip_.width() + 2; i < n; i += lanes) {
      const Batch value = load(own + i);
      const PerAxis<Batch> before{load(own + i - 1), load(under + i)};
      const PerAxis<Batch> after{load(own + i + 1), ahead};
      store(over + i, ahead);
      ahead = load(amount + i + lanes) / load(density + i + lanes);
      __builtin_prefetch(upcoming + i);
      const Batch room = leeway_of(value, before, after);
      store(kept[leeway] + i, room);
      // With no leeway, as wherever a tracer is uniform, the rest counts for nothing.
      if (!any(room > Batch(0.0))) continue;
      const PerAxis<Batch> capacity = capacities_of(q, geometry, dt, i);
      store(kept[x_slope] + i, limiter(value - before.x, after.x - value));
      store(kept[y_slope] + i, limiter(value - before.y, after.y - value));
      store(kept[x_capacity] + i, capacity.x);
      store(kept[y_capacity] + i, capacity.y);
    }
  }

  [[gnu::flatten]] void carry(Row flux, int k, const Cells below, const Cells above, int n) const {
    const double* mass = flux[0];
    double* out = flux[first_ + k];
    for (int i = 0; i < n; i += lanes) {
      const Batch carrier = load(mass + i);
      const Mask rising = carrier > Batch(0.0);
      const auto upwind = [&](const double* Cells::*run) {
        return select(rising, load(below.*run + i), load(above.*run + i));
      };
      const Batch room = upwind(&Cells::leeway);
      const Mask has_room = room > Batch(0.0);
      Batch passed = carrier * upwind(&Cells::value);
      if (any(has_room)) {
        const Batch departure = select(rising, Batch(0.5), Batch(-0.5)) * upwind(&Cells::slope);
        passed = select(
            has_room,
            bounded_flux(carrier, upwind(&Cells::value), departure, room, upwind(&Cells::capacity)),
            passed);
      }
      store(out + i, passed);
    }
  }

  const Grid& grid_;
  Limiter limiter_;
  int first_;
  int count_;
  RowBuffer values_;    ///< of the latest three rows
  RowBuffer profiles_;  ///< of the latest two
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> with_fused_scalars(std::unique_ptr<FluxScheme>& flow, const Grid& grid,
                                               const System& system, const SchemeOptions& options) {
  std::unique_ptr<FluxScheme> fused;
  if (!grid.is_2d() || options.profile() != ProfileShape::line) return fused;
  with_common_limiter(grid.mesh(), options.limiter, [&]<class Limiter>(const Limiter& limiter) {
    fused = std::make_unique<FusedScalars<Limiter>>(std::move(flow), grid, system, limiter);
  });
  return fused;
}

}  // namespace slipline
