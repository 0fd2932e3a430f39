// Setting and reading the state of a ConservationSolver, between its steps.
#include "physics/laws/derived.hpp"
#include "solvers/conservation/conservation_solver.hpp"

namespace slipline {

void ConservationSolver::initialize(Field& state, const CellFunction& initial) {
  grid_.comm().agree([&] {
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      set_row(grid_, state[j], j, system_.size(), initial);
      system_.to_conserved(state[j], state[j], grid_.cells(Axis::x));
      // An expression such as -a * 0 gives -0, and a tile that holds it could never sleep.
      transform(state[j], state[j], state[j], system_.size(), grid_.cells(Axis::x),
                [](const Batch& value, const Batch& /*same*/) { return value + 0.0; });
    }
  });
  grid_.comm().agree([&] {
    boundaries_.set_time(0);
    if (prescribed_velocity_) prescribed_velocity_->set_time(0);
  });
}

/// The way to the primitive variables and back may change the last bit. So a cell that keeps its
/// value is left alone, and so is the gas when only a scalar changes.
void ConservationSolver::assign(Field& state, double /*time*/, std::span<const NewValues> changes) {
  if (Absorption* sides = absorption()) sides->recall({});
  const int width = grid_.cells(Axis::x);
  RowBuffer buffer(system_.size(), width, 2);
  const Row primitive = buffer[0];
  const Row conserved = buffer[1];
  const auto assign_row = [&](int variable, int j, const double* given) {
    const Range affected =
        variable < system_.flow().size() ? Range{0, system_.size()} : Range{variable, variable + 1};
    system_.to_primitive(state[j], primitive, width);
    std::vector<int> changed;
    for (int i = 0; i < width; ++i) {
      const CellIndex cell{grid_.global(Axis::x, i), grid_.global(Axis::y, j)};
      if (given[i] == primitive[variable][i] || is_solid(grid_.mesh(), cell)) continue;
      changed.push_back(i);
      primitive[variable][i] = given[i];
      if (!physics_.complete || affected.size() == 1) continue;
      std::array<double, max_variables> w{};
      for (int v = 0; v < system_.size(); ++v) w[v] = primitive[v][i];
      physics_.complete(system_.variables()[variable].primitive,
                        center_of(grid_.mesh(), cell) + grid_.mesh().value_offset(cell.x, cell.y),
                        w.data());
      for (int v = 0; v < system_.size(); ++v) {
        // A new velocity or pressure leaves each material its mass.
        const bool stays =
            system_.materials() > 0 && variable > GasRows::mass && variable <= GasRows::energy;
        if (!stays) primitive[v][i] = w[v];
      }
    }
    system_.to_conserved(primitive, conserved, width);
    for (const int i : changed) {
      for (int v = affected.begin; v < affected.end; ++v) state[j][v][i] = conserved[v][i] + 0.0;
    }
  };
  grid_.comm().agree([&] {
    for (const auto& [variable, values] : changes) {
      for (int j = 0; j < grid_.cells(Axis::y); ++j)
        assign_row(variable, j, values.data() + std::ptrdiff_t{j} * width);
    }
  });
}

/// As at the start of a run, steady sides are evaluated here and not within a step, since a step
/// flushes subnormal numbers to zero.
void ConservationSolver::restore(const Field& /*state*/, const NamedArrays& memory) {
  if (Absorption* sides = absorption()) sides->recall(memory);
  if (moving_) {
    moving_->restore(memory);
    follow_bodies();
  }
  RankReport already_reported;
  already_reported.watch([&] { boundaries_.set_time(0); });
}

Absorption* ConservationSolver::absorption() {
  return openings_ ? openings_->absorption() : nullptr;
}

NamedArrays ConservationSolver::memory() {
  NamedArrays memory = absorption() != nullptr ? absorption()->memory() : NamedArrays();
  if (moving_) moving_->add_to(memory);
  return memory;
}

void ConservationSolver::fill_sides(Field& state, bool has_halo) {
  boundaries_.fill_given(state);
  if (openings_) openings_->fill(state, has_halo);
  boundaries_.fill_derived(state);
  if (water_openings_) water_openings_->fill(state);
}

void ConservationSolver::fill_ghosts(Field& state, double time) {
  RankReport already_reported;
  already_reported.watch([&] { boundaries_.set_time(time); });
  halo_.exchange(state);
  fill_sides(state);
}

/// The fields are read in strips, since in 1D a few whole rows would be several copies of the
/// state.
void ConservationSolver::read(Field& state, double /*time*/, const Names& names,
                              const FieldVisit& visit) {
  if (cut_cells_ && !body_gradients_ && FieldRows::has_gradients(names))
    body_gradients_ = std::make_unique<BodyGradients>(grid_, system_);
  FieldRows fields(boundaries_, body_gradients_.get(), system_, names, widest_strip(grid_));
  for_each_part({0, grid_.cells(Axis::x)}, strip_width, [&](Range columns) {
    fields.start(state, columns);
    for (int j = 0; j < grid_.cells(Axis::y); ++j)
      visit({columns.begin, j, columns.size()}, fields.row(j));
  });
}

std::vector<Total<double>> ConservationSolver::outflow(Field& state, double time, SidePlace side,
                                                       const FaceVisit& visit) {
  RankReport already_reported;
  set_times(time, time);
  if (prescribed_velocity_) already_reported.watch([&] { prescribed_velocity_->set_time(time); });
  if (cut_cells_) cut_cells_->find_fluxes(Stage::instant(state, time), already_reported);
  if (!side_fluxes_) side_fluxes_ = make_update();
  return side_fluxes_->outflow(state, time, side, visit);
}

void ConservationSolver::wall_values(Field& state, double time, std::span<double> values) {
  RankReport already_reported;
  cut_cells_.value().find_fluxes(Stage::instant(state, time), already_reported);
  cut_cells_.value().add_wall_values(values);
}

}  // namespace slipline
