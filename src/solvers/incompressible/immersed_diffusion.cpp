#include "solvers/incompressible/immersed_diffusion.hpp"

namespace slipline {

ImmersedDiffusion::ImmersedDiffusion(const Grid& grid, const Immersion& immersion, int variable,
                                     Weighting weighting, Diffusivity diffusivity)
    : grid_(grid),
      immersion_(immersion),
      variable_(variable),
      radii_(laplacian_of(grid.mesh(), WallCondition::zero_gradient, 1, weighting).y),
      diffusivity_(diffusivity),
      couplings_(immersion.couplings(variable, radii_)),
      rows_(static_cast<std::size_t>(grid.cells(Axis::y))),
      solid_(solid_runs(grid)) {
  const Mesh& mesh = grid.mesh();
  for (const Immersion::Couplings& each : couplings_) {
    if (!owns(grid, each.cell)) continue;
    Own own{local_index(grid, each.cell),
            &each,
            each.faces,
            {1, 1, 1, 1},
            std::vector<Given>(each.leaks.size())};
    for (const SidePlace face : all_sides) {
      const int j = each.cell.y;
      double& conductance = own.conductances.at(index(face));
      conductance *= length_of(mesh, each.cell, face) / gap_past(mesh, each.cell, face) *
                     (radii_.weight_of(j, face) / radii_.section(j));
      if (face.normal == Axis::y && neighbour(mesh, each.cell, face))
        own.levers.at(index(face)) = radii_.lever(j) / radii_.lever(j + (face.upper ? 1 : -1));
    }
    rows_[own.cell.y].push_back(std::move(own));
  }
  for (const Body& body : mesh.cuts->bodies()) {
    if (body.surface->values.unsteady && body.surface->transfer_of(variable) != nullptr)
      has_changing_transfer_ = true;
  }
  grid.comm().agree([&] { set_time(mesh.cuts->bodies().front().course.since); });
}

SidedPoisson::Cuts ImmersedDiffusion::cuts() const {
  return {[this](CellIndex cell, SidePlace side) {
            const auto own = std::ranges::lower_bound(couplings_, std::pair{cell.y, cell.x}, {},
                                                      [](const Immersion::Couplings& each) {
                                                        return std::pair{each.cell.y, each.cell.x};
                                                      });
            const bool is_in_rim =
                own != couplings_.end() && own->cell.x == cell.x && own->cell.y == cell.y;
            return is_in_rim ? own->faces.at(index(side)) : 1;
          },
          [this](const std::vector<CellIndex>& /*held*/, Laplacian& laplacian) {
            immersion_.cut_diffusion(couplings_, laplacian);
            // The error of a stage's change in time is far greater. But a scalar's total must hold.
            if (variable_ < 2) laplacian.tolerance = 1e-4;
          },
          has_changing_transfer_};
}

void ImmersedDiffusion::cut(CellIndex cell, VaryingHelmholtz::Cell& whole) const {
  if (std::ranges::any_of(solid_[cell.y], [&](Range run) { return run.contains(cell.x); })) {
    whole = {.capacity = 0};
    return;
  }
  const std::vector<Own>& row = rows_[cell.y];
  const auto own =
      std::ranges::lower_bound(row, cell.x, {}, [](const Own& each) { return each.cell.x; });
  if (own == row.end() || own->cell.x != cell.x) return;
  whole.capacity = own->couplings->capacity;
  for (std::size_t k = 0; k < all_sides.size(); ++k)
    whole.conductances.at(k) *= own->couplings->faces.at(k);
  each_exchange(*own, [&](const Leak& /*leak*/, const Exchange& exchange) {
    whole.leak += max(exchange.conductance, 0.0);
  });
}

/// A vector that turns with its ring diffuses by its angular velocity.
ImmersedDiffusion::Given ImmersedDiffusion::given_at(const Immersion::Couplings& couplings,
                                                     const Leak& leak, double time) const {
  const BoundaryValues given = values_on(grid_.mesh(), *leak.wall, leak.place, time);
  if (const Transfer* transfer = condition_on(grid_.mesh(), *leak.wall).transfer_of(variable_))
    return {given[transfer->ambient], given[transfer->transfer], given[transfer->flux]};
  const double lever = radii_.lever(couplings.cell.y);
  const bool turns = radii_.weighting == Weighting::moment && !leak.slips;
  return {given[variable_] * (turns ? lever / max(leak.place.y, 1e-3 * lever) : 1)};
}

/// A cell's value is that at its centre, even where that lies a little behind the wall.
ImmersedDiffusion::Exchange ImmersedDiffusion::exchange_of(const Immersion::Couplings& couplings,
                                                           const Leak& leak, const Given& given,
                                                           double diffusivity) const {
  if (!given.transfer) return {leak.conductance, given.value, 0};
  const double length = leak.wall->length() * ring_ratio(grid_.mesh(), couplings.cell, leak.place);
  const double share = length / max(diffusivity + *given.transfer * leak.depth, 0.5 * diffusivity);
  return {share * *given.transfer, given.value, share * given.flux};
}

void ImmersedDiffusion::set_conductances(double time) {
  if (conductances_time_ == time || diffusivity_.varying != nullptr ||
      (conductances_time_ && !has_changing_transfer_))
    return;
  conductances_time_.reset();
  for (Immersion::Couplings& each : couplings_) {
    for (Immersion::Couplings::Leak& leak : each.leaks) {
      if (condition_on(grid_.mesh(), *leak.wall).has_transfers())
        leak.conductance =
            exchange_of(each, leak, given_at(each, leak, time), diffusivity_.constant).conductance;
    }
  }
  conductances_time_ = time;
}

void ImmersedDiffusion::set_time(double time) {
  if (time_ == time) return;
  set_conductances(time);
  const bool is_first = !std::exchange(time_, std::nullopt);
  for (auto& row : rows_) {
    for (Own& own : row) {
      auto given = own.given.begin();
      for (const Immersion::Couplings::Leak& leak : own.couplings->leaks) {
        if (is_first || is_unsteady(grid_.mesh(), *leak.wall))
          *given = given_at(*own.couplings, leak, time);
        ++given;
      }
    }
  }
  time_ = time;
}

double ImmersedDiffusion::laplacian_in(const Own& own, const Field& state) const {
  const double* here = state[own.cell.y][variable_] + own.cell.x;
  double sum = 0;
  for (const SidePlace face : all_sides) {
    const double next =
        own.levers.at(index(face)) * here[(face.upper ? 1 : -1) * state.stride(face.normal)];
    sum += own.conductances.at(index(face)) * diffusivity_.over_factor().on_face(own.cell, face) *
           (next - *here);
  }
  each_exchange(
      own, [&](const Leak& /*leak*/, const Exchange& exchange) { sum += exchange.inflow(*here); });
  return sum;
}

double ImmersedDiffusion::lag_of(const Own& own, const Field& state) const {
  if (own.response == 0 || diffusivity_.factor() == 0 || !grid_.mesh().cuts->moves()) return 0;
  double conductance = 0;
  each_exchange(own, [&](const Leak& /*leak*/, const Exchange& exchange) {
    conductance += exchange.conductance;
  });
  return conductance > 0
             ? (1 - own.response) *
                   (laplacian_in(own, state) + own.pushed / diffusivity_.factor()) / conductance
             : 0;
}

void ImmersedDiffusion::replace_laplacian(const Field& state, int j, double* integrals) const {
  for (const Range run : solid_[j]) std::fill_n(integrals + run.begin, run.size(), 0.0);
  for (const Own& own : rows_[j]) integrals[own.cell.x] = laplacian_in(own, state);
}

/// The pull fades to nothing a cell from the wall, where a node loses its leak.
void ImmersedDiffusion::settle(Field& state, double time, double dt, const Gain& gain) const {
  const Mesh& mesh = grid_.mesh();
  std::vector<std::pair<double*, double>> changes;
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      const CellIndex cell = own.couplings->cell;
      const Point size = size_of(mesh, cell);
      double pull = 0;
      double diagonal = 0;
      const Leak* nearest = nullptr;
      each_exchange(own, [&](const Leak& leak, const Exchange& exchange) {
        diagonal += exchange.conductance;
        if (!condition_on(mesh, *leak.wall).holds(variable_)) return;
        const Point normal = leak.wall->normal();
        const double way =
            dt *
            abs(dot(mesh.cuts->body_of(*leak.wall).velocity_at(mesh, leak.place, time), normal));
        const double distance = abs(dot(leak.place - center_of(mesh, cell), normal)) + tiny;
        const double own_pull =
            4 * way / distance *
            square(max(1 - distance / norm({size.x * normal.x, size.y * normal.y}), 0.0));
        if (own_pull > pull) nearest = &leak;
        pull = max(pull, own_pull);
      });
      if (nearest == nullptr) continue;
      for (const SidePlace face : all_sides)
        diagonal +=
            own.conductances.at(index(face)) * diffusivity_.over_factor().on_face(own.cell, face);
      const double change = -std::expm1(-pull) * laplacian_in(own, state) / diagonal;
      changes.emplace_back(state[own.cell.y][variable_] + own.cell.x, change);
      gain(*nearest, mesh.y.center(cell.y), -change * whole_volume(mesh, cell));
    }
  }
  for (const auto& [value, change] : changes) *value += change;
}

void ImmersedDiffusion::weigh(int j, double* values) const {
  for (const Range run : solid_[j]) std::fill_n(values + run.begin, run.size(), 0.0);
  for (const Own& own : rows_[j]) values[own.cell.x] *= own.couplings->capacity;
}

void ImmersedDiffusion::slow_diffusion(const Stage& stage, int j, double* changes) {
  const RowGeometry cells = grid_.geometry(0, j);
  const double* in = stage.in[j][variable_];
  const double* base = stage.start()[j][variable_];
  for (Own& own : rows_[j]) {
    const int i = own.cell.x;
    double inertia = own.couplings->capacity;
    each_exchange(own, [&](const Leak& /*leak*/, const Exchange& exchange) {
      inertia += stage.dt * diffusivity_.factor() * max(exchange.conductance, 0.0) *
                 cells.per_dx[i] * cells.per_dy;
    });
    const double per_inertia = inertia > 0 ? 1 / inertia : 0;
    own.unchanged = base[i] + stage.weight * (in[i] - base[i]);
    own.response = own.couplings->capacity * per_inertia;
    changes[i] *= per_inertia;
  }
}

void ImmersedDiffusion::slow_the_rest(const Stage& stage, int j, double* values, double* pushes) {
  const RowGeometry cells = grid_.geometry(0, j);
  for (const Range run : solid_[j]) std::fill_n(values + run.begin, run.size(), 0.0);
  for (Own& own : rows_[j]) {
    own.pushed =
        ((values[own.cell.x] - own.unchanged) * cells.dx[own.cell.x] * cells.dy / stage.weight +
         pushes[own.cell.x] / stage.implicit.share) /
        stage.dt;
    values[own.cell.x] = own.unchanged + own.response * (values[own.cell.x] - own.unchanged);
    pushes[own.cell.x] *= own.response;
  }
}

}  // namespace slipline
