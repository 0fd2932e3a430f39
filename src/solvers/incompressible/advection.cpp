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
  /// The ghost cell of a variable that is not `mirrored` holds that value itself.
  ExactInflow(std::unique_ptr<FluxScheme> inner, const Grid& grid, std::vector<bool> mirrored)
      : SchemeAround(std::move(inner)), grid_(grid), mirrored_(std::move(mirrored)) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    inner_->start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    inner_->x_fluxes(j, flux);
    const ConstRow row = strip_.row(j);
    const int n = strip_.width();
    if (grid_.touches(Axis::x, false) && strip_.columns.begin == 0)
      let_in(Axis::x, false, row - 1, row, flux);
    if (grid_.touches(Axis::x, true) && strip_.columns.end == grid_.cells(Axis::x))
      let_in(Axis::x, true, row + (n - 1), row + n, flux + n);
  }

  void y_fluxes(int j, Row flux) override {
    inner_->y_fluxes(j, flux);
    const bool upper = j + 1 == grid_.cells(Axis::y);
    if ((j >= 0 && !upper) || !grid_.touches(Axis::y, upper)) return;
    for (int i = 0; i < strip_.width(); ++i)
      let_in(Axis::y, upper, strip_.row(j) + i, strip_.row(j + 1) + i, flux + i);
  }

 private:
  void let_in(Axis axis, bool upper, ConstRow below, ConstRow above, Row flux) const {
    const double velocity = *above[static_cast<int>(mirrored_.size() + index(axis))];
    if (upper ? velocity >= 0 : velocity <= 0) return;
    int v = 0;
    for (const bool is_mirrored : mirrored_) {
      *flux[v] =
          velocity * (is_mirrored ? 0.5 * (*below[v] + *above[v]) : *(upper ? above : below)[v]);
      ++v;
    }
  }

  const Grid& grid_;
  std::vector<bool> mirrored_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_advection(const SolverContext& context) {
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
  std::vector<bool> mirrored;
  for (int v = 0; v < carried.size(); ++v)
    mirrored.push_back(v < flow.size() || context.physics.diffusivities.diffuses(v));
  return std::make_unique<ExactInflow>(std::move(scheme), grid, std::move(mirrored));
}

}  // namespace slipline
