// What a ProjectionSolver does when its bodies move.

#include <numeric>
#include "solvers/incompressible/projection.hpp"

namespace slipline {
namespace {

/// The added mass costs a Poisson solve for each free axis, and changes only as a body goes far.
constexpr int steps_of_an_added_mass = 8;
/// An added mass that is too great only delays a body's response by a step or two. One that is too
/// small would not keep a light body stable.
constexpr double added_mass_margin = 1.05;

/// The divergence that a stage leaves along the walls is gone with the next solve, and only a
/// scalar would keep a trace of it.
constexpr double tolerance_of_a_stage = 1e-4;
constexpr double tolerance_of_a_step = 1e-8;
constexpr double tolerance_with_scalars = 1e-11;

}  // namespace

NamedArrays ProjectionSolver::memory() {
  NamedArrays memory;
  if (moving_) moving_->add_to(memory);
  return memory;
}

void ProjectionSolver::restore(const Field& /*state*/, const NamedArrays& memory) {
  if (!moving_) return;
  moving_->restore(memory);
  follow_bodies();
}

void ProjectionSolver::set_wall_tolerance(double tolerance, double time) {
  poisson_.at(time).set_wall_tolerance(carried_.scalars() > 0 ? tolerance_with_scalars : tolerance);
}

bool ProjectionSolver::begin_step(TimeInterval step) {
  if (!moving_) return true;
  immersed_cells_->forget_time();
  immersed_faces_.value().forget_time();
  implicit_.value().forget_time();
  set_wall_tolerance(tolerance_of_a_stage, step.from);
  return moving_->plan(step);
}

void ProjectionSolver::end_step(bool stands) {
  if (moving_ && moving_->end_step(stands)) follow_bodies();
}

void ProjectionSolver::follow_bodies() {
  IncompressibleSolver::follow_bodies();
  immersed_faces_.emplace(grid_, *immersion_, face_velocity(Axis::x), viscosity_);
  open_.value().follow_bodies();
  if (mean_flow_)
    mean_flow_->follow_bodies(std::bind_front(&ProjectionSolver::response_to_impulse, this));
}

/// The potential flow of a unit velocity gives the first part (Lamb 1932, section 121). The layer
/// that sticks to the wall is at least a part of a cell thick.
Resistance ProjectionSolver::added_mass(int body, double dt) {
  const Mesh& mesh = grid_.mesh();
  const Body& own = mesh.cuts->bodies()[body];
  const std::vector<WallFlows::Piece>& pieces = wall_flows_->pieces();
  Resistance mass{};
  Field potential(grid_, 1);
  for (int k = 0; k < 3; ++k) {
    if (!own.motion->is_free.at(k)) continue;
    std::vector<RigidVector> velocities(mesh.cuts->bodies().size());
    velocities[body][k] = 1;
    const std::vector<double> flows = wall_flows_->flows(velocities, false);
    std::vector<Poisson::PointSource> sources;
    for (std::size_t m = 0; m < pieces.size(); ++m) {
      if (owns(grid_, pieces[m].cell))
        sources.push_back({local_index(grid_, pieces[m].cell), flows[m]});
    }
    poisson_.at(own.course.since)
        .solve([&](int /*j*/, double* row) { std::fill_n(row, width(), 0.0); }, potential,
               potential, 0, sources);
    for (const auto& [cell, wall, push, region] : pieces) {
      if (wall.body != body || !owns(grid_, cell)) continue;
      const auto [i, j] = local_index(grid_, cell);
      mass[k] = mass[k] + added_mass_margin * potential[j][0][i] * grid_.depth(j) * push;
    }
  }
  for (const auto& [cell, wall, push, region] : pieces) {
    if (wall.body != body || !owns(grid_, cell)) continue;
    const auto [i, j] = local_index(grid_, cell);
    const Point size = size_of(mesh, cell);
    const double layer =
        (own.surface->sticks ? 0.25 : 0.02) *
            norm({size.x * wall.normal().x, size.y * wall.normal().y}) +
        (own.surface->sticks ? std::sqrt(viscosity_.in_cells(j).of_cell(i) * dt) : 0);
    for (const Point way : {Point{1, 0}, Point{0, 1}})
      mass.add(layer * area_of(mesh, cell, wall),
               RigidVector::of(way, own.arm_to(mesh, center_of(mesh, cell) + wall.middle())));
  }
  std::array<double, 9> sums{};
  for (int k = 0; k < 9; ++k) sums.at(k) = mass[k / 3][k % 3];
  grid_.comm().reduce(sums, MPI_SUM);
  for (int k = 0; k < 9; ++k) mass[k / 3][k % 3] = sums.at(k);
  return mass;
}

std::vector<FluidLoad> ProjectionSolver::fluid_loads(const Report& report, double dt) {
  const MovingBodies& moving = moving_.value();
  const std::vector<Body>& bodies = grid_.mesh().cuts->bodies();
  std::vector<FluidLoad> loads(bodies.size());
  for (int body = 0; body < std::ssize(bodies); ++body) {
    if (!bodies[body].motion || !bodies[body].motion->has_freedom()) continue;
    const RigidVector own = body_columns_.load_in(report, body);
    std::array sums{own[0], own[1], own[2]};
    grid_.comm().reduce(sums, MPI_SUM);
    const bool is_due = !moving.has_loads() || moving.steps() % steps_of_an_added_mass == 0;
    loads[body] = {{{sums[0], sums[1]}, sums[2]},
                   is_due ? added_mass(body, dt) : moving.load(body).resistance};
  }
  return loads;
}

void ProjectionSolver::add_uncounted_momentum(const Field& state, double weight, Report& report) {
  body_columns_.weigh(weight);
  immersed_cells_->add_uncounted_momentum(state, body_columns_, report);
  body_columns_.weigh(1);
}

void ProjectionSolver::add_covered(const Remap& remap, const Field& state, double time, double dt,
                                   Report& report) const {
  const Mesh& mesh = grid_.mesh();

  for (const CellIndex cell : remap.cells()) {
    if (!owns(grid_, cell) || !remap.before().is_node(cell) || immersion_->is_node(cell)) continue;
    const auto [wall, point] = immersion_->nearest_wall(cell, {0, 0});
    if (wall == nullptr) continue;
    const Immersion::Couplings::Leak leak{0, wall, center_of(mesh, cell)};
    const BoundaryValues given = values_on(mesh, *wall, leak.place + point, time);
    const auto [i, j] = local_index(grid_, cell);
    for (const int k : condition_on(mesh, *wall).dirichlet)
      add_leak(k, leak, leak.place.y, (state[j][k][i] - given[k]) * whole_volume(mesh, cell) / dt,
               report);
  }
}

/// A cell that keeps some of its fluid keeps its values too: they are those of its centre.
void ProjectionSolver::fill_uncovered(const Remap& remap, Field& state) const {
  std::vector<int> variables(static_cast<std::size_t>(carried_.size()) + 1, potential());
  std::iota(variables.begin(), variables.end() - 1, 0);
  const std::size_t cells = remap.cells().size();
  std::vector<double> values(cells * variables.size());
  const auto each_own = [&](auto visit) {
    for (std::size_t k = 0; k < cells; ++k) {
      if (owns(grid_, remap.cells()[k])) visit(k, local_index(grid_, remap.cells()[k]));
    }
  };
  each_own([&](std::size_t k, CellIndex cell) {
    for (std::size_t m = 0; m < variables.size(); ++m)
      values[m * cells + k] = state[cell.y][variables[m]][cell.x];
  });
  grid_.comm().reduce(values, MPI_SUM);
  for (std::size_t m = 0; m < variables.size(); ++m) {
    const std::vector<double> means = remap.apply(std::span(values).subspan(m * cells, cells));
    each_own([&](std::size_t k, CellIndex cell) {
      if (remap.sets(k) && !remap.keeps_fluid(k)) state[cell.y][variables[m]][cell.x] = means[k];
    });
  }
}

std::vector<double> ProjectionSolver::scalar_totals(const Field& state) const {
  std::vector<double> totals(static_cast<std::size_t>(carried_.size()) + 1);
  if (carried_.size() == 2) return totals;
  for (int j = 0; j < height(); ++j) {
    each_fluid_part(j, [&, dy = grid_.volumes(0, j).dy](Span cells, const double* widths) {
      for (int k = 2; k < carried_.size(); ++k)
        totals[k] +=
            dy * std::transform_reduce(widths, widths + cells.n, state[j][k] + cells.i, 0.0);
      totals.back() += dy * std::reduce(widths, widths + cells.n);
    });
  }
  return totals;
}

/// The volume differs only where a body crosses a side, and that brings the mean along the walls.
/// A scalar that a body holds has no total to keep.
void ProjectionSolver::restore_totals(const std::vector<double>& totals, Field& state) const {
  const Mesh& mesh = grid_.mesh();
  std::vector<double> lacks = scalar_totals(state);
  std::ranges::transform(totals, lacks, lacks.begin(), std::minus());
  if (carried_.size() > 2) grid_.comm().reduce(lacks, MPI_SUM);
  for (int k = 2; k < carried_.size(); ++k) {
    const auto holds = [k](const Body& body) { return body.surface->holds(k); };
    if (k == carried_.swirl() || std::ranges::any_of(mesh.cuts->bodies(), holds)) continue;
    const auto each_own = [&](auto visit) {
      for (const CellIndex cell : immersion_->rim()) {
        const auto [i, j] = local_index(grid_, cell);
        if (owns(grid_, cell))
          visit(state[j][k][i], immersion_->capacity(cell) * whole_volume(mesh, cell));
      }
    };
    std::array ends{-infinity, -infinity};
    std::array sums{0.0, 0.0};
    each_own([&](double value, double volume) {
      ends = {max(ends[0], -value), max(ends[1], value)};
      sums = {sums[0] + volume, sums[1] + volume * value};
    });
    grid_.comm().reduce(ends, MPI_MAX);
    grid_.comm().reduce(sums, MPI_SUM);
    const double lack = lacks[k] - lacks.back() * sums[1] / sums[0];
    const double end = lack > 0 ? ends[1] : -ends[0];
    const double share = lack / (end * sums[0] - sums[1]);
    if (share > 0)
      each_own([&](double& value, double /*volume*/) { value += min(share, 1.0) * (end - value); });
  }
}

void ProjectionSolver::project_moved(Field& state, double time, double dt, RankReport& report) {
  for (int j = 0; j < height(); ++j) copy(state[j].from(potential()), old_pressure_[j], 1, width());
  open_.value().impose_inflow(state);
  open_.value().hold_zero();
  set_wall_tolerance(tolerance_of_a_step, time);
  report.add(poisson_iterations(),
             report[poisson_iterations()] + solve_from_faces(state, time, false));
  subtract_pressure_gradient<true>(state, 1);
  close_sides(state);

  body_columns_.weigh(1 / dt);
  immersed_cells_->add_pressure_loads(state, body_columns_, report);
  body_columns_.weigh(1);
  for (int j = 0; j < height(); ++j) {
    const Row p = state[j].from(potential());
    transform(p, old_pressure_[j], p, 1, width(),
              [=](const Batch& impulse, const Batch& before) { return before + 1 / dt * impulse; });
  }
  center_pressure(state);
}

void ProjectionSolver::add_stage_loads(const Stage& stage, RankReport& report) {
  body_columns_.weigh(stage.implicit.in_step);
  find_shear_rate(stage.out);
  measure_loads(stage.out, report);
  body_columns_.weigh(1);
}

/// The loads gain all the momentum that the move takes from the fluid.
void ProjectionSolver::move_bodies(const Stage& stage, RankReport& report) {
  MovingBodies& moving = moving_.value();
  Field& state = stage.out;
  std::vector<double> totals = scalar_totals(state);
  std::ranges::transform(totals, immersed_cells_->let_in(), totals.begin(), std::minus());

  immersed_faces_.value().widen(state);
  const Remap remap = moving.move();
  follow_bodies();
  report.watch([&] { set_time(stage.out_time); });
  report.watch([&] { add_covered(remap, state, stage.out_time, stage.dt, report); });
  fill_uncovered(remap, state);
  restore_totals(totals, state);
  immersed_cells_->fill(state);
  complete_state(state);
  implicit_.value().settle(state, stage.out_time, stage.dt,
                           [&](auto&&... leak) { add_leak(leak..., report); });
  fill_normal_ghosts(state);
  immersed_faces_.value().narrow(state, remap.before());
  project_moved(state, stage.out_time, stage.dt, report);
  complete_state(state);
  add_uncounted_momentum(state, -1 / stage.dt, report);
  measure_drive(state, report);
  if (moving.has_free_body()) moving.feel(fluid_loads(report, stage.dt));
}

}  // namespace slipline
