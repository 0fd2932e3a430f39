#include "solvers/incompressible/upwind_advection.hpp"

#include "numerics/methods/common_limiters.hpp"
#include "numerics/methods/grid_limiter.hpp"
#include "numerics/methods/scalar_flux.hpp"

namespace slipline {
namespace {

/// For any limiter and grid, with one pass for the face values and one for the fluxes.
class UpwindAdvection final : public FluxScheme {
 public:
  UpwindAdvection(const Grid& grid, const LimiterOptions& limiter, Carrier carrier)
      : carrier_(std::move(carrier)),
        limiter_(grid, limiter),
        roles_(static_cast<std::size_t>(carrier_.first), Role::scalar),
        faces_(carrier_.first, widest_strip(grid), 3),
        top_(faces_[1]),
        spare_(faces_[2]) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    reconstruct_along_y(strip.rows.begin - 1, top_);
  }

  void x_fluxes(int j, Row flux) override {
    limiter_.faces(Axis::x, {strip_.columns.begin - 1, j, strip_.width() + 2},
                   Stencil::in_row(strip_.row(j) - 1), {faces_[0], spare_}, roles_);
    carry(Axis::x, j, spare_, faces_[0] + 1, flux, strip_.width() + 1);
  }

  void y_fluxes(int j, Row flux) override {
    reconstruct_along_y(j + 1, spare_);
    carry(Axis::y, j + 1, top_, faces_[0], flux, strip_.width());
    std::swap(top_, spare_);
  }

 private:
  void reconstruct_along_y(int j, Row upper) {
    limiter_.faces(Axis::y, {strip_.columns.begin, j, strip_.width()},
                   {strip_.row(j - 1), strip_.row(j), strip_.row(j + 1)}, {faces_[0], upper},
                   roles_);
  }

  [[gnu::flatten]] void carry(Axis axis, int j, ConstRow below, ConstRow above, Row flux,
                              int n) const {
    const double* velocity = carrier_.velocity(axis, strip_, j);
    for (int v = 0, count = carrier_.first; v < count; ++v) {
      for (int i = 0; i < n; i += lanes)
        store(flux[v] + i, upwind_flux(load(velocity + i), load(below[v] + i), load(above[v] + i)));
    }
  }

  Carrier carrier_;
  GridLimiter limiter_;
  std::vector<Role> roles_;
  Strip strip_;
  RowBuffer faces_;
  Row top_;    ///< the upper faces of the latest row reconstructed along y
  Row spare_;  ///< trades places with top_
};

/// The same bits from one loop for each axis, which fetches the next rows while it divides.
template <class Limiter>
class FusedUpwindAdvection final : public FluxScheme {
 public:
  FusedUpwindAdvection(const Grid& grid, const Limiter& limiter, Carrier carrier)
      : carrier_(std::move(carrier)), limiter_(limiter), top_(carrier_.first, widest_strip(grid)) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    for (int v = 0; v < carrier_.first; ++v) {
      const double* at = strip.row(strip.rows.begin - 1)[v];
      for (int i = 0; i < strip.width(); i += lanes)
        store(top_[0][v] + i,
              load(at + i) + half_slope(limiter_, at + i, strip.state->stride(Axis::y)));
    }
  }

  /// Only the upwind cell needs its slope.
  [[gnu::flatten]] void x_fluxes(int j, Row flux) override {
    const Limiter limiter = limiter_;
    const double* velocity = carrier_.velocity(Axis::x, strip_, j);
    for (int v = 0, count = carrier_.first; v < count; ++v) {
      const double* q = strip_.row(j)[v];
      const double* cells_ahead = strip_.upcoming(Axis::x, j)[v];
      const double* faces_ahead = carrier_.velocity(v == 0 ? Axis::y : Axis::x, strip_,
                                                    std::min(j + 2 - v, strip_.rows.end - 1));
      double* out = flux[v];
      for (int i = 0, n = strip_.width() + 1; i < n; i += lanes) {
        const Batch speed = load(velocity + i);
        const Mask from_below = speed > Batch(0.0);
        const Batch below = load(q + i - 1);
        const Batch above = load(q + i);
        const Batch outer = select(from_below, below - load(q + i - 2), load(q + i + 1) - above);
        const Batch half = 0.5 * limiter(outer, above - below);
        __builtin_prefetch(cells_ahead + i);
        __builtin_prefetch(faces_ahead + i);
        store(out + i, upwind_flux(speed, below + half, above - half));
      }
    }
  }

  [[gnu::flatten]] void y_fluxes(int j, Row flux) override {
    const Limiter limiter = limiter_;
    const double* velocity = carrier_.velocity(Axis::y, strip_, j + 1);
    const std::ptrdiff_t up = strip_.state->stride(Axis::y);
    for (int v = 0, count = carrier_.first; v < count; ++v) {
      const double* q = strip_.row(j + 1)[v];
      const double* ahead = strip_.upcoming(Axis::y, j)[v];
      double* top = top_[0][v];
      double* out = flux[v];
      for (int i = 0, n = strip_.width(); i < n; i += lanes) {
        const Batch half = half_slope(limiter, q + i, up);
        const Batch below = load(top + i);
        const Batch at = load(q + i);
        __builtin_prefetch(ahead + i);
        store(top + i, at + half);
        store(out + i, upwind_flux(load(velocity + i), below, at - half));
      }
    }
  }

 private:
  static Batch half_slope(const Limiter& limiter, const double* at, std::ptrdiff_t next) {
    return 0.5 * limiter(load(at) - load(at - next), load(at + next) - load(at));
  }

  Carrier carrier_;
  Limiter limiter_;
  Strip strip_;
  RowBuffer top_;  ///< the upper faces of the latest row
};

}  // namespace

std::unique_ptr<FluxScheme> make_upwind_advection(const Grid& grid, const LimiterOptions& limiter,
                                                  Carrier carrier) {
  std::unique_ptr<FluxScheme> scheme;
  with_common_limiter(grid.mesh(), limiter, [&]<class Limiter>(const Limiter& pointwise) {
    scheme = std::make_unique<FusedUpwindAdvection<Limiter>>(grid, pointwise, carrier);
  });
  return scheme ? std::move(scheme)
                : std::make_unique<UpwindAdvection>(grid, limiter, std::move(carrier));
}

}  // namespace slipline
