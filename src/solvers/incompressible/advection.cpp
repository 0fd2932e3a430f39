#include "solvers/incompressible/advection.hpp"

#include "numerics/methods/muscl.hpp"
#include "numerics/methods/scalar_flux.hpp"
#include "numerics/methods/scalar_transport.hpp"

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

std::unique_ptr<FluxScheme> make_advection(const SolverContext& context, const Boundaries& sides) {
  const Grid& grid = context.grid;
  const System& carried = context.system;
  const SchemeOptions& options = context.scheme;
  const System& flow = carried.flow();
  const Carrier carrier = carrier_of(grid, carried, options.projection);
  // Each face carries the value from its upwind side at its own velocity (Levy 2005, eq. 4.2).
  FaceFlux flux = [carrier](Axis axis, const Strip& strip, int j, ConstRow left, ConstRow right,
                            Row out, int n) {
    const double* velocity = carrier.velocity(axis, strip, j);
    for (int v = 0, count = carrier.first; v < count; ++v) {
      for (int i = 0; i < n; i += lanes)
        store(out[v] + i, upwind_flux(load(velocity + i), load(left[v] + i), load(right[v] + i)));
    }
  };
  if (options.projection == Projection::wide) flux = named_flux(flow, "kt");
  auto scheme = with_scalar_transport(
      std::make_unique<Muscl>(grid, flow.size(), Reconstruction(grid, flow, options), flux), grid,
      carried, options, false, carrier);
  if (!any_segment(context.sides, &Segment::is_opening)) return scheme;
  return std::make_unique<ExactInflow>(std::move(scheme), sides, carried);
}

}  // namespace slipline
