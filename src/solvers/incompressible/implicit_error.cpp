#include "solvers/incompressible/implicit_error.hpp"

#include <numbers>

namespace slipline {
namespace {

/// A step's estimate may be this share of the tolerance, since the errors of several steps add up.
constexpr double share_of_a_step = 0.25;

/// For a diffusivity of 1. Between two sides that hold a variable its longest mode is half a sine,
/// and with only one such side a quarter.
double least_decay(const SolverContext& context, int variable, Role role) {
  double rate = 0;
  for (const Axis axis : both_axes) {
    const GridAxis& cells = context.grid.mesh()[axis];
    const auto is_free = [&](const Segment& each) { return !each.fixes(variable, role, axis); };
    for (int held = 0; const Side& side : context.sides[axis]) {
      if (!cells.periodic() && !any_segment(side, is_free)) ++held;
      rate = max(rate, square(0.5 * held * std::numbers::pi / cells.length()));
    }
  }
  return rate;
}

}  // namespace

ImplicitError::ImplicitError(const SolverContext& context, const std::vector<Role>& roles)
    : grid_(context.grid),
      is_first_order_(context.stepping.order == 1),
      may_skip_(!context.physics.diffusivities.varying.formula),
      length_(context.reductions.add(Combine::max)),
      is_split_(context.reductions.add(Combine::max)) {
  for (int v = 0; v < context.system.size(); ++v) {
    if (!context.physics.diffusivities.diffuses(v)) continue;
    variables_.push_back(v);
    least_decays_.push_back(context.physics.diffusivities.of(v) *
                            least_decay(context, v, roles[v]));
    errors_.push_back(context.reductions.add(Combine::max));
  }
  if (!is_first_order_) middle_ = Field(grid_, static_cast<int>(variables_.size()));
}

[[gnu::flatten]] void ImplicitError::note(
    const Stage& stage, double diffusion_rate,
    const std::function<void(const std::function<void(Span)>&)>& each_part, ConstRow speeds,
    Report& report) {
  report.add(length_, stage.dt);
  report.add(is_split_, stage.attempt.is_split() ? 1 : 0);
  if (may_skip_ && greatest_error(stage.dt, diffusion_rate) < 0.5) return;
  const int count = static_cast<int>(variables_.size());
  if (!stage.last) {
    for (int j = 0; stage.base != nullptr && j < grid_.cells(Axis::y); ++j) {
      for (int k = 0; k < count; ++k)
        copy(stage.out[j].from(variables_[k]), middle_[j].from(k), 1, grid_.cells(Axis::x));
    }
    return;
  }
  const Field& before = stage.start();
  const std::ptrdiff_t up = stage.out.stride(Axis::y);
  each_part([&](Span cells) {
    const ConstRow speed = speeds + cells.i;
    const RowGeometry sizes = grid_.geometry(cells.i, cells.j);
    for (int k = 0; k < count; ++k) {
      const double* start = before[cells.j][variables_[k]] + cells.i;
      const double* end = stage.out[cells.j][variables_[k]] + cells.i;
      const double* middle = is_first_order_ ? start : middle_[cells.j][k] + cells.i;
      Batch most(0.0);
      for_each_batch(cells.n, [&](int i, auto inside) {
        const Batch here = load(end + i);
        const auto jump = [&](std::ptrdiff_t next) {
          return max(abs(load(end + i + next) - here), abs(load(end + i - next) - here));
        };
        const Batch cfl = stage.dt * (load(speed[0] + i) * load(sizes.per_dx + i) +
                                      load(speed[1] + i) * sizes.per_dy);
        const Batch of_waves = max(jump(1), jump(up)) * cfl * (is_first_order_ ? 2.0 : square(cfl));
        const Batch difference = (here - load(middle + i)) - (load(middle + i) - load(start + i));
        most = max(most, inside(abs(difference) - of_waves, most));
      });
      report.add(errors_[k], max_of_lanes(most));
    }
  });
}

double ImplicitError::of(const Report& report, double diffusion_rate,
                         const std::vector<Extent>& extents, const Accuracy& accuracy) const {
  const double dt = report[length_];
  const double greatest = greatest_error(dt, diffusion_rate);
  if (report[errors_.front()] < 0) return greatest;  // it was not worth an estimate
  double most = 0;
  for (std::size_t k = 0; k < variables_.size(); ++k) {
    const auto v = static_cast<std::size_t>(variables_[k]);
    const double error = (report[errors_[k]] - dt * extents[v].noise) /
                         (report[is_split_] > 0 ? 1 : 1 + 0.5 * dt * least_decays_[k]);
    if (error > 0) most = max(most, error / (accuracy.tolerance * accuracy.sizes[v] + tiny));
  }
  return min(is_first_order_ ? pow(most / 4, 3) : most / share_of_a_step, greatest);
}

}  // namespace slipline
