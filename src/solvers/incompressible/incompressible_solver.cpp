#include "solvers/incompressible/incompressible_solver.hpp"

#include "mesh/diffusion_operator.hpp"
#include "solvers/incompressible/advection.hpp"

namespace slipline {
namespace {

/// The `sides`, with a plain mirror for every wall.
Sides mirrors(Sides sides) {
  for (const Axis axis : both_axes) {
    for (Side& side : sides[axis]) side = {{mirror_condition()}};
  }
  return sides;
}

SidedPoisson::Cuts pressure_cuts(const Mesh& mesh, const Immersion* immersion) {
  if (immersion == nullptr) return {};
  return {[&mesh](CellIndex cell, SidePlace side) { return open_share(mesh, cell, side); },
          std::bind_front(&Immersion::cut_pressure, immersion), false};
}

}  // namespace

IncompressibleSolver::IncompressibleSolver(const SolverContext& context,
                                           const std::vector<Role>& carried_walls,
                                           WallCondition potential_walls, Feedback feedback)
    : context_(context),
      grid_(context.grid),
      carried_(context.system),
      physics_(context.physics),
      profile_(context.profile),
      metrics_(grid_, feedback == Feedback::by_advection ? face_interpolation(context.scheme)
                                                         : Interpolation::linear),
      potential_sides_(mirrors(context.sides)),
      carried_boundaries_(grid_, context.sides, carried_walls, 0, &carried_),
      potential_boundaries_(
          grid_, potential_sides_,
          {potential_walls == WallCondition::zero_value ? Role::odd : Role::scalar}, potential()),
      shear_rate_(ShearRate::if_read(context, potential_sides_)),
      terms_(context.for_terms(carried_boundaries_, feedback,
                               shear_rate_ ? &shear_rate_->values() : nullptr)),
      advection_(grid_, make_advection(context, carried_boundaries_), terms_, carried_.size(),
                 grid_.mesh().cuts ? [this](auto&&... row) { immersed_fluxes_->replace(row...); }
                                   : FluxUpdate::Replace()),
      sweep_(grid_, carried_.size()),
      poisson_(
          grid_, context.sides,
          [potential_walls](const Segment& segment, Axis /*normal*/) {
            return potential_walls == WallCondition::zero_value || segment.gives_pressure;
          },
          context.scheme.projection == Projection::wide ? 2 : 1,
          feedback == Feedback::by_vorticity ? Weighting::stream : Weighting::ring, profile_,
          pressure_cuts(grid_.mesh(), immerse())),
      has_implicit_diffusion_(context.stepping.is_implicit),
      has_transfers_(any_segment(context.sides, &Segment::has_transfers)),
      columns_(carried_.variables(), context.reductions),
      kinetic_energy_(context.reductions.add(Combine::sum, "kinetic_energy")),
      enstrophy_(context.reductions.add(Combine::sum, "enstrophy")),
      max_divergence_(context.reductions.add(Combine::max, "max_divergence")),
      poisson_iterations_(context.reductions.add(Combine::max, "poisson_iterations")),
      flow_rate_(context.reductions.add(Combine::max)),
      unsettled_(context.reductions.add(Combine::max)),
      diagnostics_(diagnostics, width()) {
  traits_ = {.state_size = state_size(),
             .has_sources = terms_.have_sources(),
             .constant_diffusion_rate = context.physics.diffusivities.greatest_constant() *
                                        diffusive_rate_on(grid_.mesh()),
             .integrates_sources = terms_.have_integrated_sources(),
             .has_split_choice = terms_.have_split_choice()};
  if (terms_.have_sources()) sources_.emplace(grid_, carried_.size());
  if (carried_.scalars() > 0 && any_segment(context.sides, &Segment::is_opening))
    open_scalars_.emplace(context, carried_boundaries_);
  potential_boundaries_.set_time(0);
  grid_.comm().agree([&] { carried_boundaries_.set_time(0); });
  poisson_.at(0);
  if (context.stepping.is_implicit || immersion_)
    implicit_.emplace(context, state_size(), carried_walls, carried_boundaries_, immersion_.get(),
                      shear_rate_ ? &shear_rate_->values() : nullptr);

  const bool has_pressure = feedback == Feedback::by_advection;
  if (has_pressure && (has_implicit_diffusion_ || context.stepping.seeks_steady_state))
    greatest_pressure_ = context.reductions.add(Combine::max);
  if (!has_implicit_diffusion_) return;
  const bool guesses_pressure = has_pressure && context.scheme.projection != Projection::wide;
  passes_.emplace(context, guesses_pressure ? std::optional(potential()) : std::nullopt,
                  std::bind_front(&IncompressibleSolver::each_fluid_part, this));
  if (!context.stepping.is_fixed) implicit_error_.emplace(context, carried_walls);
}

const Immersion* IncompressibleSolver::immerse() {
  const Mesh& mesh = grid_.mesh();
  if (!mesh.cuts) return nullptr;
  if (mesh.cuts->moves())
    wall_flows_ =
        std::make_unique<WallFlows>(mesh, context_.sides, mesh.cuts->bodies().front().course.since);
  immersion_ = std::make_unique<Immersion>(mesh, face_interpolation(context_.scheme));
  immersed_cells_ =
      std::make_unique<ImmersedCells>(grid_, *immersion_, carried_, wall_flows_.get());
  immersed_fluxes_ = std::make_unique<ImmersedFluxes>(grid_, *immersion_, carried_.size(),
                                                      context_.scheme.fractions);
  body_gradients_ = std::make_unique<BodyGradients>(grid_, carried_);
  return immersion_.get();
}

void IncompressibleSolver::follow_bodies() {
  poisson_.recut(pressure_cuts(grid_.mesh(), immerse()));
  implicit_.value().follow_bodies(*immersion_);
}

std::vector<Forcing> IncompressibleSolver::forcings() {
  std::vector<Forcing> found = carried_boundaries_.forcings();
  std::ranges::move(terms_.forcings(), std::back_inserter(found));
  if (auto mean = forcing_of(grid_, "equations.mean_velocity", physics_.mean_velocity))
    found.push_back(std::move(*mean));
  std::ranges::move(surface_forcings(grid_, carried_.size()), std::back_inserter(found));
  if (moving_) std::ranges::move(moving_->forcings(), std::back_inserter(found));
  return found;
}

/// All ranks must agree on the operators, so those come before anything that may throw on one.
void IncompressibleSolver::set_time(double time) {
  if (implicit_) implicit_->set_conductances(time);
  carried_boundaries_.set_time(time);
  if (implicit_) implicit_->set_time(time);
  if (immersed_cells_) immersed_cells_->set_time(time);
}

void IncompressibleSolver::each_fluid_part(
    int j, const std::function<void(Span, const double*)>& visit) const {
  if (immersed_cells_) return immersed_cells_->each_fluid_part(j, visit);
  visit({0, j, width()}, grid_.geometry(0, j).dx);
}

void IncompressibleSolver::find_sources(const Field& state, double time, Sources which,
                                        RankReport& report) {
  const bool is_a_half = which == Sources::explicit_half || which == Sources::implicit_half;
  for (int j = -1; sources_ && j <= height(); ++j) {
    const Span cells{-1, j, width() + 2};
    const ConstRow found = terms_.sources(row_for_terms(state, j) + cells.i, cells, {time}, report,
                                          which == Sources::all);
    for (int k = 0; k < carried_.size(); ++k) {
      double* run = (*sources_)[j][k] + cells.i;
      if (!is_a_half || acts_implicitly(k) == (which == Sources::implicit_half)) {
        copy(found.from(k), {run}, 1, cells.n);
      } else if (which == Sources::explicit_half) {
        std::fill_n(run, cells.n, 0.0);
      }
      // A source need have no value inside a body.
      for (int i = 0; immersion_ && i < cells.n; ++i) {
        if (!std::isfinite(run[i])) run[i] = 0;
      }
    }
  }
}

void IncompressibleSolver::integrate_sources(const Field& in, Field& out, TimeInterval interval,
                                             const Attempt& /*attempt*/, RankReport& report) {
  out = in;
  integrate(out, interval, interval.from, report);
}

void IncompressibleSolver::integrate(Field& state, TimeInterval interval, double time,
                                     RankReport& report) {
  const int flow = carried_.flow().size();
  const bool changes_flow = terms_.integrate(0) || terms_.integrate(flow - 1);
  for (int j = 0; j < height(); ++j) {
    const Row change = sources_.value()[j];
    if (changes_flow) copy(state[j], change, flow, width());
    each_fluid_part(j, [&](Span cells, const double* /*widths*/) {
      terms_.integrate(state, cells, interval, report);
    });
    if (changes_flow) subtract(state[j], change, change, flow, width());
  }
  report.watch([&] { set_time(time); });
  if (immersed_cells_) immersed_cells_->fill(state);
  if (changes_flow) absorb_impulse(state, time, interval.length);
  complete_state(state);
}

void IncompressibleSolver::hold_to(const Accuracy& accuracy, const Report& report) {
  terms_.hold_to(accuracy);
  if (open_scalars_) open_scalars_->ranges().set(columns_.extents(report));
  diffusion_rate_ = diffusion_rate(report);
  wave_rate_ = report[flow_rate_];
}

void IncompressibleSolver::estimate_error(const Field& state, TimeInterval step,
                                          const Report& before, RankReport& local) {
  if (!terms_.may_err(before, step.length)) return;
  for (int j = 0; j < height(); ++j) {
    const ConstRow row = row_for_terms(state, j);
    each_fluid_part(j, [&](Span cells, const double* /*widths*/) {
      terms_.add_error(row + cells.i, cells, step, local);
    });
  }
}

/// A pressure that holds the fluid still is rounded, and its gradient stirs the fluid by that much.
std::vector<Extent> IncompressibleSolver::extents(const Report& report) const {
  std::vector<Extent> found = columns_.extents(report);
  const double narrowest = min(grid_.mesh().x.narrowest(), grid_.mesh().y.narrowest());
  for (Extent& each : found) {
    if (greatest_pressure_ && each.variable.is_velocity())
      each.noise = 1e-13 * report[*greatest_pressure_] / narrowest;
  }
  return found;
}

void IncompressibleSolver::assign(Field& state, double time, std::span<const NewValues> changes) {
  const Field before = state;
  bool changes_flow = false;
  for (const auto& [variable, values] : changes) {
    changes_flow = changes_flow || variable < carried_.size() - carried_.scalars();
    auto value = values.begin();
    for (int j = 0; j < height(); ++j) {
      for (int i = 0; i < width(); ++i, ++value) {
        if (!is_solid(grid_.mesh(), {grid_.global(Axis::x, i), grid_.global(Axis::y, j)}))
          state[j][variable][i] = *value;
      }
    }
  }
  if (changes_flow) return adopt_flow(state, before, time);
  if (!immersed_cells_) return;
  grid_.comm().agree([&] { set_time(time); });
  immersed_cells_->fill(state);
}

/// The stage before has left the ghost cells filled. The sources are found now, before the sweep
/// overwrites the stage's input.
void IncompressibleSolver::begin_stage(const Stage& stage, RankReport& report) {
  report_ = &report;
  if (passes_) begin_implicit_half(stage);
  find_sources(stage.in, stage.time, Sources::explicit_half, report);
  if (has_transfers_) report.watch([&] { set_time(stage.time); });
  if (!has_implicit_diffusion_ || immersion_) find_diffusivities(stage.in, stage.time);
  before_sweep(stage, report);
  if (open_scalars_) open_scalars_->fill(stage.in);
  if (implicit_) implicit_->begin(stage);
  if (!immersion_) return;
  immersed_fluxes_->find(stage.in);
  immersed_cells_->note_stage(stage, sources_ ? &*sources_ : nullptr);
}

/// No method of incompressible flow is a one-step method.
void IncompressibleSolver::advance_explicitly(const Stage& stage,
                                              std::optional<TimeInterval> /*then_sources*/,
                                              RankReport& report) {
  advection_.take_implicit_terms(!implicit_);
  sweep_.run(stage, {}, [&](const Box& strip, Span cells) {
    // 1. The fluxes around the row, of advection and of the terms.
    if (cells.j == strip.y.begin) advection_.start(stage, strip);
    advection_.prepare(cells.j);

    // 2. The new row, checked before the Poisson solve spreads a NaN over the whole grid.
    advection_.write(cells.j);
    if (sources_)
      terms_.add(stage.out, cells, stage.weight * stage.dt, (*sources_)[cells.j] + cells.i);
    if (!carried_.admissible(stage.out[cells.j] + cells.i, cells.n))
      report.fail_in_row(grid_, carried_, stage.out, cells);
  });
  if (immersion_) immersed_cells_->complete_sweep(stage.out);

  // 3. The solves that follow take the sides as they are at the end of the stage.
  report.watch([&] { set_time(stage.out_time); });
  after_sweep(stage);
}

void IncompressibleSolver::constrain(const Stage& stage, RankReport& report) {
  if (!is_first_pass() && !physics_.diffusivities.is_viscous()) return;  // only scalars have moved
  if (is_first_pass()) earlier_iterations_ = max(report[poisson_iterations_], 0.0);
  report.add(poisson_iterations_, earlier_iterations_ + project(stage));
}

void IncompressibleSolver::end_stage(const Stage& stage, RankReport& report) {
  if (implicit_) implicit_->remember(stage);
  complete_state(stage.out);
  if (implicit_error_) {
    const auto each_part = [&](const std::function<void(Span)>& visit) {
      for (int j = 0; j < height(); ++j) {
        flow_row(stage.out, j, diagnostics_[0]);
        each_fluid_part(j, [&](Span cells, const double* /*widths*/) { visit(cells); });
      }
    };
    implicit_error_->note(stage, diffusion_rate_, each_part, diagnostics_[0].from(x_speed), report);
  }
  if (moving_) add_stage_loads(stage, report);
  if (!stage.last) return;
  if (const std::optional<TimeInterval> interval = stage.then_integrate())
    integrate(stage.out, *interval, stage.out_time, report);
  if (moving_) move_bodies(stage, report);
  measure_flow(stage.out, stage.out_time, report);
  if (!moving_) measure_forces(stage.out, report);
}

void IncompressibleSolver::measure(Field& state, double time, RankReport& report) {
  report.watch([&] { set_time(time); });
  fetch_upper_faces(state);
  complete_state(state);
  measure_flow(state, time, report);
  if (immersion_) find_sources(state, time, Sources::of_stages, report);
  measure_forces(state, report);
}

[[gnu::flatten]] void IncompressibleSolver::face_outflow(const Field& state, int j, double* flux,
                                                         bool is_a_change) const {
  const MetricsView metrics = metrics_.view();
  const double* along = state[j][face_velocity(Axis::x)];
  const double* below = state[j][face_velocity(Axis::y)];
  const double* above = state[j + 1][face_velocity(Axis::y)];
  const Batch dy = metrics.y(j).width;
  const FaceShares shares = grid_.face_shares(j);
  for (int i = 0, n = width(); i < n; i += lanes) {
    store(flux + i, (load(along + i + 1) - load(along + i)) * dy +
                        (shares.upper * load(above + i) - shares.lower * load(below + i)) *
                            metrics.x(i).width);
  }
  if (immersed_cells_ && !is_a_change) immersed_cells_->subtract_blowing(j, flux);
}

double IncompressibleSolver::mean(const Field& state, int variable) const {
  CompensatedSum<double> integral;
  for (int j = 0; j < height(); ++j) {
    const RowGeometry cells = grid_.volumes(0, j);
    for (int i = 0; i < width(); ++i) integral.add(state[j][variable][i] * cells.dx[i] * cells.dy);
  }
  return grid_.comm().reduce(integral.value(), MPI_SUM) / grid_.mesh().volume();
}

}  // namespace slipline
