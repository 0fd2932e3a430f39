#include "solvers/incompressible/advection.hpp"

#include "mesh/diffusion_operator.hpp"
#include "numerics/methods/methods.hpp"
#include "numerics/methods/muscl.hpp"
#include "solvers/incompressible/upwind_advection.hpp"

namespace slipline {
namespace {

/// The wide projection leaves no divergence in the means of neighbouring cells' velocities.
Carrier carrier_of(const Grid& grid, const System& carried, Projection projection) {
  if (projection == Projection::compact) {
    return {carried.flow().size(), [count = carried.size()](Axis axis, const Strip& strip, int j) {
              return strip.row(j)[count + static_cast<int>(index(axis))];
            }};
  }
  const auto means = std::make_shared<RowBuffer>(1, widest_strip(grid));
  return {carried.flow().size(), [means](Axis axis, const Strip& strip, int j) {
            const int normal = static_cast<int>(index(axis));
            const ConstRow below = axis == Axis::x ? strip.row(j) - 1 : strip.row(j - 1);
            transform(below.from(normal), strip.row(j).from(normal), (*means)[0], 1,
                      strip.width() + 1,
                      [](const Batch& a, const Batch& b) { return 0.5 * (a + b); });
            return (*means)[0][0];
          }};
}

/// Each face carries the plain mean of its two cells, whatever their widths. With no divergence,
/// that conserves the square of what is carried on any grid (Verstappen and Veldman 2003).
class CentralAdvection final : public FluxScheme {
 public:
  explicit CentralAdvection(Carrier carrier) : carrier_(std::move(carrier)) {}

  void start(const Strip& strip) override { strip_ = strip; }
  void x_fluxes(int j, Row flux) override {
    carry(Axis::x, j, strip_.row(j) - 1, flux, strip_.width() + 1);
  }
  void y_fluxes(int j, Row flux) override {
    carry(Axis::y, j + 1, strip_.row(j), flux, strip_.width());
  }

 private:
  [[gnu::flatten]] void carry(Axis axis, int j, ConstRow below, Row flux, int n) const {
    const double* velocity = carrier_.velocity(axis, strip_, j);
    const ConstRow above = strip_.row(j);
    for (int v = 0, count = carrier_.first; v < count; ++v) {
      for (int i = 0; i < n; i += lanes)
        store(flux[v] + i, 0.5 * load(velocity + i) * (load(below[v] + i) + load(above[v] + i)));
    }
  }

  Carrier carrier_;
  Strip strip_;
};

/// In the vorticity form, the curl of the centrifugal force is d(w^2 / r)/dx.
class CentrifugalCurl final : public SchemeAround {
 public:
  CentrifugalCurl(std::unique_ptr<FluxScheme> inner, const Grid& grid, int swirl)
      : SchemeAround(std::move(inner)), rings_(grid.rings()), metrics_(grid), swirl_(swirl) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    inner_->start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    inner_->x_fluxes(j, flux);
    const double* w = strip_.row(j)[swirl_];
    const double per_radius = rings_.of(Rings::per_radius, 0, j).constant;
    for_each_face(Axis::x, metrics_, strip_, j, [&](int i, const Spacing<Batch>& face) {
      const Batch below = square(load(w + i - 1));
      store(flux[0] + i,
            load(flux[0] + i) -
                per_radius * (below + face.share_above * (square(load(w + i)) - below)));
    });
  }

  void y_fluxes(int j, Row flux) override { inner_->y_fluxes(j, flux); }

 private:
  const Rings& rings_;
  Metrics metrics_;
  int swirl_;
  Strip strip_;
};

/// What enters through a side has exactly the side's value, which a reconstruction from the ghost
/// cells would only come close to.
class ExactInflow final : public SchemeAround {
 public:
  ExactInflow(std::unique_ptr<FluxScheme> inner, const Boundaries& sides, const System& carried)
      : SchemeAround(std::move(inner)),
        sides_(sides),
        flow_(carried.flow().size()),
        size_(carried.size()) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    inner_->start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    inner_->x_fluxes(j, flux);
    let_in(Axis::x, j, strip_.row(j) - 1, strip_.row(j), flux);
  }

  void y_fluxes(int j, Row flux) override {
    inner_->y_fluxes(j, flux);
    let_in(Axis::y, j, strip_.row(j), strip_.row(j + 1), flux);
  }

 private:
  void let_in(Axis axis, int j, ConstRow below, ConstRow above, Row flux) const {
    sides_.each_face(axis, strip_, j, &Segment::is_opening,
                     [&](SidePlace side, int i, const Segment& segment, ConstRow given) {
                       const double velocity = above[size_ + static_cast<int>(index(axis))][i];
                       if (side.upper ? velocity >= 0 : velocity <= 0) return;
                       for (int v = 0; v < size_; ++v) {
                         const bool is_given = v >= flow_ && segment.supplies(v);
                         flux[v][i] =
                             velocity * (is_given ? *given[v] : 0.5 * (below[v][i] + above[v][i]));
                       }
                     });
  }

  const Boundaries& sides_;
  int flow_;
  int size_;
  Strip strip_;
};

}  // namespace

Interpolation face_interpolation(const SchemeOptions& options) {
  return method_entry(options.method).keeps_energy ? Interpolation::by_volume
                                                   : Interpolation::linear;
}

std::unique_ptr<FluxScheme> make_advection(const SolverContext& context, const Boundaries& sides) {
  const Grid& grid = context.grid;
  const System& carried = context.system;
  const SchemeOptions& options = context.scheme;
  const System& flow = carried.flow();
  const Carrier carrier = carrier_of(grid, carried, options.projection);
  std::unique_ptr<FluxScheme> scheme;
  if (method_entry(options.method).keeps_energy) {
    scheme = std::make_unique<CentralAdvection>(carrier);
  } else if (options.projection == Projection::wide) {
    scheme = std::make_unique<Muscl>(grid, flow.size(), Reconstruction(grid, flow, options),
                                     named_flux(flow, "kt"));
  } else if (options.profile() != ProfileShape::line) {
    SchemeOptions of_flow = options;
    of_flow.fractions.clear();
    scheme =
        with_scalar_transport(nullptr, grid, flow, of_flow, false, {0, carrier.velocity, false});
  } else {
    scheme = make_upwind_advection(grid, options.limiter, carrier);
  }
  scheme = with_scalar_transport(std::move(scheme), grid, carried, options, false, carrier);
  if (const std::optional<int> swirl = carried.swirl();
      swirl && flow.roles().front() == Role::vorticity)
    scheme = std::make_unique<CentrifugalCurl>(std::move(scheme), grid, *swirl);
  if (!any_segment(context.sides, &Segment::is_opening)) return scheme;
  return std::make_unique<ExactInflow>(std::move(scheme), sides, carried);
}

}  // namespace slipline
