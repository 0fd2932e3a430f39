#include "solvers/incompressible/immersed_cells.hpp"

#include <set>

#include "physics/boundaries/surfaces.hpp"

namespace slipline {

ImmersedCells::ImmersedCells(const Grid& grid, const Immersion& immersion, int faces)
    : grid_(grid),
      faces_(faces),
      rows_(static_cast<std::size_t>(grid.cells(Axis::y))),
      solid_(solid_runs(grid)),
      widths_(1, grid.cells(Axis::x)) {
  const Mesh& mesh = grid.mesh();
  for (const CellIndex cell : immersion.rim()) {
    if (!owns(grid, cell)) continue;
    const auto [wall, point] = immersion.nearest_wall(cell, {0, 0});
    Own own{local_index(grid, cell),
            cell,
            immersion.is_node(cell),
            immersion.capacity(cell),
            mesh.cuts->fluid(cell),
            {},
            {},
            wall,
            center_of(mesh, cell) + point};
    for (const SidePlace side : all_sides) {
      own.shares.at(index(side)) = open_share(mesh, cell, side);
      own.sees_node.at(index(side)) = immersion.sees_node(cell, side);
    }
    own.given = own.unmoved = std::vector<double>(static_cast<std::size_t>(faces));
    if (const CutCell* cut = mesh.cuts->cut(cell)) {
      for (const WallPiece& piece : cut->walls) {
        if (condition_on(mesh, piece).blowing) own.vents.push_back({&piece});
      }
    }
    rows_[own.cell.y].push_back(std::move(own));
  }
  list_plain_faces(immersion);
}

std::span<const int> ImmersedCells::held_at(const Own& own) const {
  if (own.wall == nullptr) return {};
  return condition_on(grid_.mesh(), *own.wall).dirichlet;
}

void ImmersedCells::list_plain_faces(const Immersion& immersion) {
  const Mesh& mesh = grid_.mesh();
  const auto is_walled = [&](CellIndex cell) {
    return std::ranges::any_of(all_sides,
                               [&](SidePlace side) { return open_share(mesh, cell, side) == 0; });
  };
  // A face may be plain for the sake of a cell of another rank, or of one at the other end of a
  // periodic axis.
  std::set<std::tuple<Axis, int, int, bool>> found;
  for (const CellIndex cell : immersion.rim()) {
    for (const SidePlace side : all_sides) {
      const std::optional<CellIndex> next = neighbour(mesh, cell, side);
      if (!next || (!owns(grid_, cell) && !owns(grid_, *next))) continue;
      const bool has_velocity = !immersion.sees_node(cell, side);
      if (!has_velocity &&
          (faces_ == 2 || (!is_walled(cell) && !is_walled(*next) && immersion.capacity(cell) == 1 &&
                           immersion.capacity(*next) == 1)))
        continue;
      for (const auto& [own, is_below] :
           {std::pair{cell, side.upper}, std::pair{*next, !side.upper}}) {
        CellIndex above = local_index(grid_, own);
        above[side.normal] += is_below ? 1 : 0;
        if (owns(grid_, own)) found.insert({side.normal, above.y, above.x, has_velocity});
      }
    }
  }
  for (const Axis axis : both_axes) plain_[axis].resize(rows_.size() + 1);
  for (const auto& [axis, j, i, has_velocity] : found) plain_[axis][j].push_back({i, has_velocity});
}

void ImmersedCells::set_time(double time) {
  if (time_ == time) return;
  const bool is_first = !std::exchange(time_, std::nullopt);
  const Mesh& mesh = grid_.mesh();
  const auto is_due = [&](const WallPiece& wall) {
    return is_first || condition_on(mesh, wall).values.unsteady;
  };
  for (auto& row : rows_) {
    for (Own& own : row) {
      for (Vent& vent : own.vents) {
        if (!is_due(*vent.wall)) continue;
        const BoundaryValues given =
            values_on(mesh, *vent.wall, center_of(mesh, own.global) + vent.wall->middle(), time);
        vent.flow = given[condition_on(mesh, *vent.wall).blowing.value()] * vent.wall->length();
        vent.given.assign(given.begin(), given.begin() + faces_);
      }
      if (own.is_node || own.wall == nullptr || !is_due(*own.wall)) continue;
      const BoundaryValues given = values_on(mesh, *own.wall, own.place, time);
      own.given.assign(given.begin(), given.begin() + faces_);
    }
  }
  time_ = time;
}

double ImmersedCells::blown_by(const Vent& vent, const Own& own, const Field& state,
                               int variable) const {
  const bool is_given =
      variable < 2 ||
      (vent.flow > 0 && condition_on(grid_.mesh(), *vent.wall).blown.contains(variable));
  return vent.flow * (is_given ? vent.given[variable] : state[own.cell.y][variable][own.cell.x]);
}

void ImmersedCells::subtract_blowing(int j, double* outflows) const {
  for (const Own& own : rows_[j]) {
    for (const Vent& vent : own.vents) outflows[own.cell.x] -= vent.flow;
  }
}

void ImmersedCells::fill(Field& state) const {
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    for (const Range run : solid_[j]) {
      for (int v = 0; v < faces_; ++v) std::fill_n(state[j][v] + run.begin, run.size(), 0.0);
    }
    for (const Own& own : rows_[j]) {
      if (own.is_node) continue;
      for (const int v : held_at(own)) state[j][v][own.cell.x] = own.given[v];
    }
  }
}

void ImmersedCells::replace_fluxes(Axis axis, const Strip& strip, int j, Row flux) const {
  const int row = j + (axis == Axis::y ? 1 : 0);
  const Range faces{strip.columns.begin, strip.columns.end + (axis == Axis::x ? 1 : 0)};
  for (const auto [i, has_velocity] : plain_[axis][row]) {
    if (!faces.contains(i)) continue;
    const ConstRow above = (*strip.state)[row] + i;
    const double velocity = *above[faces_ + static_cast<int>(index(axis))];
    for (int v = has_velocity ? 0 : 2; v < faces_; ++v)
      flux[v][i - faces.begin] = velocity * above[v][velocity > 0 ? -strip.state->stride(axis) : 0];
  }
}

void ImmersedCells::note_stage(const Stage& stage, int j, const Field* forces) {
  for (Own& own : rows_[j]) {
    for (int v = 2, i = own.cell.x; v < faces_; ++v) {
      const double base = (stage.base != nullptr ? *stage.base : stage.in)[j][v][i];
      const double rate = forces != nullptr ? (*forces)[j][v][i] : 0;
      own.unmoved[v] = base + stage.weight * (stage.in[j][v][i] - base + stage.dt * rate);
    }
    if (own.vents.empty()) continue;
    const Point size = size_of(grid_.mesh(), own.global);
    own.blown.assign(static_cast<std::size_t>(faces_), 0);
    for (int v = 0; v < faces_; ++v) {
      for (const Vent& vent : own.vents)
        own.blown[v] +=
            stage.weight * stage.dt * blown_by(vent, own, stage.in, v) / (size.x * size.y);
    }
  }
}

void ImmersedCells::complete_sweep(Field& state) const {
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      for (int v = 0; v < std::ssize(own.blown); ++v)
        state[own.cell.y][v][own.cell.x] += own.blown[v];
      for (int v = 2; v < faces_; ++v) {
        if (std::ranges::count(held_at(own), v) > 0) continue;
        double& value = state[own.cell.y][v][own.cell.x];
        value += (value - own.unmoved[v]) * (1 / own.capacity - 1);
      }
    }
  }
}

double ImmersedCells::own_share(const Own& own, SidePlace side) const {
  const Mesh& mesh = grid_.mesh();
  return 1 - 0.5 * size_of(mesh, own.global)[side.normal] / gap_past(mesh, own.global, side);
}

template <class OnFace>
double ImmersedCells::excess(const Own& own, const Field& field, int variable, Axis axis,
                             OnFace on_face) const {
  const double lower = own.shares.at(index(SidePlace{axis, false}));
  const double upper = own.shares.at(index(SidePlace{axis, true}));
  if (lower == 1 && upper == 1) return 0;
  const double* here = field[own.cell.y][variable] + own.cell.x;
  const double below = on_face(*here, here[-field.stride(axis)], SidePlace{axis, false});
  const double above = on_face(*here, here[field.stride(axis)], SidePlace{axis, true});
  return (lower + upper > 0 ? (lower * below + upper * above) / (lower + upper) : 0) -
         0.5 * (below + above);
}

double ImmersedCells::gradient_excess(const Own& own, const Field& state, Axis axis) const {
  return excess(own, state, faces_ + 2, axis, [&](double here, double next, SidePlace side) {
    return (side.upper ? next - here : here - next) / gap_past(grid_.mesh(), own.global, side);
  });
}

void ImmersedCells::add_to_gradient(const Field& state, Axis axis, int j, double factor,
                                    bool integrals, double* values) const {
  const RowGeometry cells = grid_.geometry(0, j);
  for (const Range run : solid_[j])
    std::fill_n(values + run.begin, integrals ? run.size() : 0, 0.0);
  for (const Own& own : rows_[j]) {
    const int i = own.cell.x;
    if (own.is_node)
      values[i] +=
          factor * (integrals ? cells.dx[i] * cells.dy : 1) * gradient_excess(own, state, axis);
    if (!own.is_node && integrals) values[i] = 0;
  }
}

void ImmersedCells::add_to_force(const Field& forces, Axis axis, int j, double factor,
                                 double* values) const {
  for (const Own& own : rows_[j]) {
    values[own.cell.x] += factor * excess(own, forces, static_cast<int>(index(axis)), axis,
                                          [&](double here, double next, SidePlace side) {
                                            return next + own_share(own, side) * (here - next);
                                          });
  }
}

double ImmersedCells::outflow(const Own& own, const Field& state, SidePlace side) const {
  const double* lower =
      state[own.cell.y][faces_ + static_cast<int>(index(side.normal))] + own.cell.x;
  return (side.upper ? lower[state.stride(side.normal)] : -*lower) *
         length_of(grid_.mesh(), own.global, side);
}

void ImmersedCells::each_fluid_part(int j,
                                    const std::function<void(Span, const double*)>& visit) const {
  double* widths = widths_[0][0];
  std::copy_n(grid_.geometry(0, j).dx, grid_.cells(Axis::x), widths);
  for (const Own& own : rows_[j]) widths[own.cell.x] *= own.capacity;
  int first = 0;
  for (const Range run : solid_[j]) {
    if (run.begin > first) visit({first, j, run.begin - first}, widths + first);
    first = run.end;
  }
  if (grid_.cells(Axis::x) > first) visit({first, j, grid_.cells(Axis::x) - first}, widths + first);
}

double ImmersedCells::carrying_rate(const Field& state) const {
  double most = 0;
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      double leaving = 0;
      for (const SidePlace side : all_sides) leaving += max(outflow(own, state, side), 0.0);
      const Point size = size_of(grid_.mesh(), own.global);
      most = max(most, leaving / (own.capacity * size.x * size.y));
    }
  }
  return most;
}

}  // namespace slipline
