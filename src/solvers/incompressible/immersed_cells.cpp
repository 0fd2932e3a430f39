#include "solvers/incompressible/immersed_cells.hpp"

#include "base/sorted.hpp"
#include "physics/boundaries/surfaces.hpp"

namespace slipline {

ImmersedCells::ImmersedCells(const Grid& grid, const Immersion& immersion, const System& carried,
                             const WallFlows* flows)
    : grid_(grid),
      layout_{carried.size()},
      swirl_(carried.swirl()),
      rows_(static_cast<std::size_t>(grid.cells(Axis::y))),
      solid_(solid_runs(grid)),
      widths_(1, grid.cells(Axis::x)),
      flows_(flows),
      let_in_(static_cast<std::size_t>(layout_.carried) + 1) {
  const Mesh& mesh = grid.mesh();
  if (flows != nullptr) find_linings();
  for (const CellIndex cell : immersion.rim()) {
    if (!owns(grid, cell)) continue;
    const auto [wall, point] = immersion.nearest_wall(cell, {0, 0});
    Own own{local_index(grid, cell),
            center_of(mesh, cell),
            size_of(mesh, cell),
            immersion.is_node(cell),
            immersion.slips(cell),
            immersion.capacity(cell),
            immersion.inertia(cell),
            mesh.cuts->fluid(cell),
            {},
            mesh.cuts->cut(cell),
            wall,
            center_of(mesh, cell) + point};
    for (const SidePlace side : all_sides)
      own.faces.at(index(side)) = face_of(immersion, cell, side);
    if (wall != nullptr) own.held = condition_on(mesh, *wall).dirichlet;
    own.given = own.unmoved = std::vector<double>(static_cast<std::size_t>(layout_.carried));
    if (own.cut != nullptr && flows != nullptr) {
      const auto place = [](const WallFlows::Piece& piece) {
        return std::pair{piece.cell.y, piece.cell.x};
      };
      for (const WallFlows::Piece& piece :
           items_with(flows->pieces(), std::pair{cell.y, cell.x}, place))
        own.vents.push_back({.wall = &piece.wall, .piece = &piece - flows->pieces().data()});
    } else if (own.cut != nullptr) {
      for (const WallPiece& piece : own.cut->walls) {
        if (own.slips || condition_on(mesh, piece).blowing) own.vents.push_back({&piece});
      }
    }
    for (Vent& vent : own.vents) vent.given = own.given;
    rows_[own.cell.y].push_back(std::move(own));
  }
}

void ImmersedCells::find_linings() {
  const Mesh& mesh = grid_.mesh();
  const int depth = grid_.ghosts(Axis::x);
  mesh.cuts->each_cut([&](const CutCell& cut) {
    if (cut.walls.empty() || !mesh.cuts->body_of(cut.walls.front()).motion) return;
    for (const SidePlace face : all_sides) {
      std::optional<CellIndex> next = cut.cell;
      for (int layer = 0; layer < depth; ++layer) {
        next = neighbour(mesh, *next, face);
        if (!next || !mesh.cuts->is_solid(*next)) break;
        if (owns(grid_, *next))
          linings_.push_back({local_index(grid_, *next), cut.walls.front().body});
      }
    }
  });
}

ImmersedCells::Face ImmersedCells::face_of(const Immersion& immersion, CellIndex cell,
                                           SidePlace side) const {
  const Mesh& mesh = grid_.mesh();
  const double share = open_share(mesh, cell, side);
  const double gap = gap_past(mesh, cell, side);
  const bool sees_node = immersion.sees_node(cell, side);
  const std::optional<CellIndex> next = neighbour(mesh, cell, side);
  double passed_on = !next ? share : sees_node ? 1 : 0;
  if (next && (immersion.slips(cell) || immersion.slips(*next)))
    passed_on = immersion.has_velocity(cell) && immersion.has_velocity(*next) ? share : 0;
  return {share,
          passed_on,
          sees_node,
          length_of(mesh, cell, side),
          1 / gap,
          share_in_face(Interpolation::linear, size_of(mesh, cell)[side.normal], gap),
          share_in_face(immersion.interpolation(), size_of(mesh, cell)[side.normal], gap),
          immersion.face_weights(cell, side.normal).at(side.upper ? 1 : 0) - 0.5};
}

void ImmersedCells::set_time(double time) {
  if (time_ == time) return;
  const bool is_first = !std::exchange(time_, std::nullopt);
  const Mesh& mesh = grid_.mesh();
  const auto is_due = [&](const WallPiece& wall) { return is_first || is_unsteady(mesh, wall); };
  const std::vector<double> swept =
      flows_ != nullptr ? flows_->flows_at(time) : std::vector<double>();
  for (auto& row : rows_) {
    for (Own& own : row) {
      for (Vent& vent : own.vents) {
        if (!is_due(*vent.wall)) continue;
        const BoundaryValues given =
            values_on(mesh, *vent.wall, own.center + vent.wall->middle(), time);
        const std::optional<int> blowing = condition_on(mesh, *vent.wall).blowing;
        const double ratio = ring_ratio(mesh, {0, grid_.global(Axis::y, own.cell.y)},
                                        own.center + vent.wall->middle());
        vent.flow = blowing ? given[*blowing] * vent.wall->length() * ratio : 0;
        vent.given.assign(given.begin(), given.begin() + layout_.carried);
        if (!vent.piece) continue;
        vent.swept = swept[*vent.piece];
        vent.velocity = mesh.cuts->body_of(*vent.wall)
                            .velocity_at(mesh, own.center + vent.wall->middle(), time);
      }
      if (own.is_node || own.wall == nullptr || !is_due(*own.wall)) continue;
      const BoundaryValues given = values_on(mesh, *own.wall, own.place, time);
      own.given.assign(given.begin(), given.begin() + layout_.carried);
    }
  }
  time_ = time;
}

double ImmersedCells::swept_value(const Vent& vent, const Own& own, const Field& state,
                                  int variable) const {
  const ConstRow inside = state[own.cell.y] + own.cell.x;
  if (variable >= 2) return *inside[variable];
  if (!own.slips) return vent.given[variable];
  const Point normal = vent.wall->normal();
  const Point lack{vent.given[0] - *inside[0], vent.given[1] - *inside[1]};
  return *inside[variable] + dot(lack, normal) * (variable == 0 ? normal.x : normal.y);
}

double ImmersedCells::blown_by(const Vent& vent, const Own& own, const Field& state,
                               int variable) const {
  const ConstRow inside = state[own.cell.y] + own.cell.x;
  const double swept = vent.swept != 0 ? vent.swept * swept_value(vent, own, state, variable) : 0;
  if (variable < 2 && own.slips) {
    const Point normal = vent.wall->normal();
    const Point velocity = Point{*inside[0], *inside[1]} - vent.velocity;
    // As in an upwind flux, the wall pushes back on fluid that heads into it. Nothing else would
    // hold that part of the velocity of a small cell.
    const double push =
        0.5 * norm(velocity) * (dot(velocity, normal) * vent.wall->length() + vent.flow);
    return swept + vent.flow * swept_value(vent, own, state, variable) -
           push * (variable == 0 ? normal.x : normal.y);
  }
  const bool is_given =
      variable < 2 || (variable == swirl_ && (vent.flow > 0 || !own.slips)) ||
      (vent.flow > 0 && condition_on(grid_.mesh(), *vent.wall).blown.contains(variable));
  return swept + vent.flow * (is_given ? vent.given[variable] : *inside[variable]);
}

void ImmersedCells::add_swept(const Field& state, Field& rates) const {
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      for (const Vent& vent : own.vents) {
        for (int v = 0; v < layout_.carried; ++v)
          rates[own.cell.y][v][own.cell.x] +=
              vent.swept * swept_value(vent, own, state, v) / (own.size.x * own.size.y);
      }
    }
  }
}

double ImmersedCells::blown_into(CellIndex cell) const {
  double sum = 0;
  for (const Own& own :
       items_with(rows_[cell.y], cell.x, [](const Own& each) { return each.cell.x; })) {
    for (const Vent& vent : own.vents) sum += vent.flow + vent.swept;
  }
  return sum;
}

void ImmersedCells::subtract_blowing(int j, double* outflows) const {
  for (const Own& own : rows_[j]) {
    for (const Vent& vent : own.vents) outflows[own.cell.x] -= vent.flow + vent.swept;
  }
}

void ImmersedCells::fill(Field& state) const {
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    for (const Range run : solid_[j]) {
      for (int v = 0; v < layout_.carried; ++v)
        std::fill_n(state[j][v] + run.begin, run.size(), 0.0);
    }
    for (const Own& own : rows_[j]) {
      if (own.is_node) continue;
      for (const int v : own.held) state[j][v][own.cell.x] = own.given[v];
    }
  }
  const Mesh& mesh = grid_.mesh();
  for (const auto [cell, body] : linings_) {
    const Point center =
        center_of(mesh, {grid_.global(Axis::x, cell.x), grid_.global(Axis::y, cell.y)});
    const Point velocity = mesh.cuts->bodies()[body].velocity_at(mesh, center, time_.value_or(0));
    state[cell.y][0][cell.x] = velocity.x;
    state[cell.y][1][cell.x] = velocity.y;
  }
}

void ImmersedCells::note_stage(const Stage& stage, const Field* forces) {
  const Field& start = stage.start();
  for (double& amount : let_in_) amount *= stage.base != nullptr ? stage.weight : 0;
  for (auto& row : rows_) {
    for (Own& own : row) {
      const auto [i, j] = own.cell;
      for (int v = own.slips ? 0 : 2; v < layout_.carried; ++v) {
        const double base = start[j][v][i];
        const double rate = forces != nullptr ? (*forces)[j][v][i] : 0;
        own.unmoved[v] = base + stage.weight * (stage.in[j][v][i] - base + stage.dt * rate);
      }
      if (own.vents.empty()) continue;
      for (const Vent& vent : own.vents) {
        const double volume = stage.weight * stage.dt * vent.swept * grid_.depth(j);
        for (int v = 2; v <= layout_.carried; ++v)
          let_in_[v] += volume * (v < layout_.carried ? stage.in[j][v][i] : 1);
      }
      own.blown.assign(static_cast<std::size_t>(layout_.carried), 0);
      for (int v = 0; v < layout_.carried; ++v) {
        for (const Vent& vent : own.vents)
          own.blown[v] += stage.weight * stage.dt * blown_by(vent, own, stage.in, v) /
                          (own.size.x * own.size.y);
      }
    }
  }
}

void ImmersedCells::complete_sweep(Field& state) const {
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      for (int v = 0; v < std::ssize(own.blown); ++v)
        state[own.cell.y][v][own.cell.x] += own.blown[v];
      for (int v = own.slips ? 0 : 2; v < layout_.carried; ++v) {
        if (own.holds(v)) continue;
        double& value = state[own.cell.y][v][own.cell.x];
        value += (value - own.unmoved[v]) * (1 / (v < 2 ? own.inertia : own.capacity) - 1);
      }
    }
  }
}

template <class OnFace>
double ImmersedCells::excess(const Own& own, const Field& field, int variable, Axis axis,
                             OnFace on_face) const {
  const double* here = field[own.cell.y][variable] + own.cell.x;
  const auto part = [&](bool upper) {
    const SidePlace side{axis, upper};
    return own.faces[index(side)].excess *
           on_face(*here, here[upper ? field.stride(axis) : -field.stride(axis)], side);
  };
  return part(false) + part(true);
}

double ImmersedCells::gradient_excess(const Own& own, const Field& state, Axis axis) const {
  return excess(own, state, layout_.potential(), axis,
                [&](double here, double next, SidePlace side) {
                  return (side.upper ? next - here : here - next) * own.faces[index(side)].per_gap;
                });
}

void ImmersedCells::add_to_gradient(const Field& state, Axis axis, int j, double factor,
                                    bool integrals, double* values) const {
  const RowGeometry cells = grid_.geometry(0, j);
  for (const Range run : solid_[j])
    std::fill_n(values + run.begin, integrals ? run.size() : 0, 0.0);
  for (const Own& own : rows_[j]) {
    const int i = own.cell.x;
    if (own.has_velocity())
      values[i] +=
          factor * (integrals ? cells.dx[i] * cells.dy : 1) * gradient_excess(own, state, axis);
    if (!own.has_velocity() && integrals) values[i] = 0;
  }
}

void ImmersedCells::complete_projection(Field& state) const {
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      const auto [i, j] = own.cell;
      const double* p = state[j][layout_.potential()] + i;
      for (const Axis axis : both_axes) {
        const Face& lower = own.faces[index(SidePlace{axis, false})];
        const Face& upper = own.faces[index(SidePlace{axis, true})];
        if (!own.slips || lower.share + upper.share == 0) continue;
        const double open = lower.share * lower.per_gap * (*p - p[-state.stride(axis)]) +
                            upper.share * upper.per_gap * (p[state.stride(axis)] - *p);
        state[j][static_cast<int>(index(axis))][i] -=
            open * (1 / (lower.share + upper.share) - 0.5 / own.inertia);
      }
    }
  }
}

void ImmersedCells::add_to_force(const Field& forces, Axis axis, int j, double factor,
                                 double* values) const {
  for (const Own& own : rows_[j]) {
    values[own.cell.x] +=
        factor * excess(own, forces, static_cast<int>(index(axis)), axis,
                        [&](double here, double next, SidePlace side) {
                          return next + own.faces[index(side)].force_share * (here - next);
                        });
  }
}

double ImmersedCells::outflow(const Own& own, const Field& state, SidePlace side,
                              Weighting weighting) const {
  const double share =
      side.normal == Axis::y ? grid_.face_shares(own.cell.y, weighting).of(side.upper) : 1;
  const double* lower = state[own.cell.y][layout_.face(side.normal)] + own.cell.x;
  return (side.upper ? lower[state.stride(side.normal)] : -*lower) * own.faces[index(side)].length *
         share;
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
      most = max(most, leaving / (own.capacity * own.size.x * own.size.y));
    }
  }
  return most;
}

}  // namespace slipline
