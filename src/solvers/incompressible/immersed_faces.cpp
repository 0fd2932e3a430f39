#include "solvers/incompressible/immersed_faces.hpp"

#include "mesh/bodies/nearby.hpp"
#include "physics/boundaries/surfaces.hpp"
#include "solvers/incompressible/rhie_chow.hpp"

namespace slipline {

ImmersedFaces::ImmersedFaces(const Grid& grid, const Immersion& immersion, int faces,
                             Diffusivity viscosity)
    : grid_(grid),
      interpolation_(immersion.interpolation()),
      layout_{faces},
      viscosity_(viscosity),
      solid_(solid_runs(grid)) {
  const Mesh& mesh = grid.mesh();
  // The usual correction reads both faces of the cells on either side.
  const auto is_plain = [&](CellIndex cell, Axis axis) {
    return immersion.has_velocity(cell) && open_share(mesh, cell, {axis, false}) == 1 &&
           open_share(mesh, cell, {axis, true}) == 1;
  };
  for (const CellIndex cell : immersion.rim()) {
    for (const SidePlace side : all_sides) {
      const std::optional<CellIndex> next = neighbour(mesh, cell, side);
      if (!owns(grid, cell) ||
          (is_plain(cell, side.normal) && (!next || is_plain(*next, side.normal))))
        continue;
      const bool ends_the_block =
          local_index(grid, cell)[side.normal] + 1 == grid.cells(side.normal);
      if (!side.upper || !next || ends_the_block || mesh.cuts->is_solid(*next))
        add_face(immersion, cell, side);
    }
  }
}

ImmersedFaces::Place ImmersedFaces::place_of(Axis normal, CellIndex above) const {
  const GridAxis& axis = grid_.mesh()[normal];
  const int face = grid_.global(normal, above[normal]);
  return {normal, above, 1 / axis.gap(face),
          share_in_face(interpolation_, axis.width(face - 1), axis.gap(face))};
}

/// A face is worked out from the cell above it where there is one, so that two ranks agree.
void ImmersedFaces::add_face(const Immersion& immersion, CellIndex cell, SidePlace side) {
  const Mesh& mesh = grid_.mesh();
  const Axis normal = side.normal;
  const Opening opening = mesh.cuts->opening(cell, side);
  CellIndex local = local_index(grid_, cell);
  CellIndex above = local;
  above[normal] += side.upper ? 1 : 0;
  Face& face = faces_.emplace_back(Face{place_of(normal, above), opening.share, cell, side});
  if (opening.share == 0) return;
  if (const std::optional<CellIndex> next = neighbour(mesh, cell, side); next && side.upper) {
    cell = *next;
    local = face.above;
    side.upper = false;
  }
  const std::optional<CellIndex> past = neighbour(mesh, cell, side);
  const bool slips = immersion.slips(cell) || (past && immersion.slips(*past));
  if (slips || (opening.share == 1 && immersion.sees_node(cell, side))) {
    CellIndex below = face.above;
    --below[normal];
    face.nodes = {{below, face.share_below}, {face.above, 1 - face.share_below}};
    face.felt = {0, 0.5, 0};
    if (!slips || !past) return;
    // As m(a) in rhie_chow.hpp: the face's own push, less the interpolant of its cells'.
    const std::array<double, 2> lower = immersion.face_weights(*past, normal);
    const std::array<double, 2> upper = immersion.face_weights(cell, normal);
    const double share = face.share_below;
    face.felt = {-share * lower[0], 1 - share * lower[1] - (1 - share) * upper[0],
                 -(1 - share) * upper[1]};
    face.slips = true;
    return;
  }

  Point middle = 0.5 * size_of(mesh, cell)[normal] * outward(side);
  middle[other(normal)] = opening.offset * length_of(mesh, cell, side);
  Point size = size_of(mesh, cell);
  size[normal] = gap_past(mesh, cell, side);

  // A line through the wall's value, by least squares over the nodes on the two sides of the face.
  // Both of its cells look for them, so that a mirror image gets the same.
  double height = infinity;
  double squares = 0;
  double sum = 0;
  const auto look_from = [&](const NearbyCell& home, int away) {
    const auto [wall, point] = immersion.nearest_wall(home.cell, middle - home.apart);
    if (const double distance = norm(point + home.apart - middle);
        wall != nullptr && distance < height) {
      height = distance;
      face.nearest = {wall, center_of(mesh, home.cell) + point};
    }
    std::vector<NearbyCell> around = nearby_cells(mesh, home.cell);
    around.push_back({home.cell, {0, 0}, {0, 0}, 0, 0});
    for (const NearbyCell& each : around) {
      const CellIndex at{local.x + home.step.x + each.step.x, local.y + home.step.y + each.step.y};
      const auto is_here = [&](const Node& node) {
        return node.cell.x == at.x && node.cell.y == at.y;
      };
      if (each.step[normal] == away || !immersion.is_node(each.cell) ||
          std::ranges::any_of(face.nodes, is_here))
        continue;
      const auto [its_wall, its_point] = immersion.nearest_wall(each.cell, {0, 0});
      if (its_wall == nullptr) continue;
      const double distance = norm(its_point);
      // In widths of the cell, or on flat cells a face would follow nodes that its own pressure
      // cannot move.
      const Point way = home.apart + each.apart - middle;
      const Point apart{way.x / size.x, way.y / size.y};
      const double weight = distance / square(dot(apart, apart));
      face.nodes.push_back({at, weight, {its_wall, center_of(mesh, each.cell) + its_point}});
      squares += weight * distance;
      sum += weight;
    }
  };
  look_from({cell, {0, 0}, {0, 0}, 0, 0}, side.upper ? -1 : 1);
  if (past) {
    CellIndex step{0, 0};
    step[normal] = -1;
    look_from({*past, step, size[normal] * outward(side), 0, 0}, -1);
  }
  for (Node& node : face.nodes) node.weight *= squares > 0 ? min(height / squares, 1.2 / sum) : 0;

  // The nodes pass the pressure on too. Felt twice in full, it would overshoot from stage to stage.
  double followed = 0;
  for (const Node& node : face.nodes) followed += node.weight;
  face.felt = {0, 1 - 0.5 * min(followed, 1.0), 0};
}

/// The walls are shut anyway, so their velocity is taken whole. Its part along the straight pieces
/// would not be smooth.
void ImmersedFaces::set_time(double time) {
  if (time_ == time) return;
  const bool is_first = !std::exchange(time_, std::nullopt);
  const auto evaluate = [&](OnWall& point, Axis normal) {
    if (point.wall == nullptr) return;
    if (is_first || is_unsteady(grid_.mesh(), *point.wall))
      point.given = values_on(grid_.mesh(), *point.wall, point.place, time).at(index(normal));
  };
  for (Face& face : faces_) {
    evaluate(face.nearest, face.normal);
    for (Node& node : face.nodes) evaluate(node.nearest, face.normal);
  }
  time_ = time;
}

double ImmersedFaces::profile(const Face& face, const Field& state) const {
  double value = face.nearest.given;
  for (const Node& node : face.nodes)
    value += node.weight * (state[node.cell.y][static_cast<int>(index(face.normal))][node.cell.x] -
                            node.nearest.given);
  return value;
}

double ImmersedFaces::interpolate(const Place& face, const Field* forces) {
  if (forces == nullptr) return 0;
  const double* above =
      (*forces)[face.above.y][static_cast<int>(index(face.normal))] + face.above.x;
  return face.share_below * above[-forces->stride(face.normal)] + (1 - face.share_below) * *above;
}

double ImmersedFaces::pressure_gradient(const Place& face, const Field& state) const {
  const double* above = state[face.above.y][layout_.potential()] + face.above.x;
  return (*above - above[-state.stride(face.normal)]) * face.per_gap;
}

double& ImmersedFaces::velocity(const Face& face, Field& state) const {
  return state[face.above.y][layout_.face(face.normal)][face.above.x];
}

/// These corrections are too few and too small to need more than first order in time.
void ImmersedFaces::advance(const Stage& stage) {
  for (Face& face : faces_) {
    if (face.share == 0) continue;
    const double own = velocity(face, stage.in) / face.share;
    const double viscosity = viscosity_.on_faces(face.normal, face.above.y).of_cell(face.above.x);
    face.rate = (abs(own) + RhieChow::viscous_damping * viscosity * face.per_gap) * face.per_gap;
    face.before = own - profile(face, stage.in);
  }
}

void ImmersedFaces::respond(const Stage& stage, const Field& acting, const Field* forces,
                            Point drive) {
  const double dt = stage.implicit.share * stage.dt;
  for (Face& face : faces_) {
    if (face.share == 0) continue;
    double push = face.felt[1] * (interpolate(face, forces) - pressure_gradient(face, acting) +
                                  (face.slips ? 0 : drive[face.normal]));
    for (const int way : {-1, 1}) {
      if (!face.slips) break;
      CellIndex above = face.above;
      above[face.normal] += way;
      const Place next = place_of(face.normal, above);
      push += face.felt.at(1 + way) * (interpolate(next, forces) - pressure_gradient(next, acting));
    }
    face.correction = (face.before + dt * push) / (1 + dt * face.rate);
  }
}

void ImmersedFaces::clear_solid(Field& state) const {
  int j = 0;
  for (const std::vector<Range>& row : solid_) {
    for (const Range run : row) {
      std::fill_n(state[j][layout_.carried] + run.begin, run.size() + 1, 0.0);
      for (const int face_row : {j, j + 1})
        std::fill_n(state[face_row][layout_.face(Axis::y)] + run.begin, run.size(), 0.0);
    }
    ++j;
  }
}

void ImmersedFaces::set_faces(Field& state) const {
  clear_solid(state);
  for (const Face& face : faces_)
    velocity(face, state) =
        face.share > 0 ? face.share * (profile(face, state) + face.correction) : 0;
}

void ImmersedFaces::widen(Field& state) const {
  for (const Face& face : faces_) {
    velocity(face, state) =
        face.share > 0 ? velocity(face, state) / face.share : interpolate(face, &state);
  }
}

void ImmersedFaces::narrow(Field& state, const CutMesh& before) const {
  std::vector<double> values;
  for (const Face& face : faces_) {
    const bool was_open = before.opening(face.cell, face.side).share > 0;
    values.push_back(face.share == 0
                         ? 0
                         : face.share * (was_open ? velocity(face, state) : profile(face, state)));
  }
  clear_solid(state);
  for (std::size_t k = 0; k < values.size(); ++k) velocity(faces_[k], state) = values[k];
}

void ImmersedFaces::set_accelerations(Field& rates, const Field* forces) const {
  clear_solid(rates);
  for (const Face& face : faces_)
    velocity(face, rates) = face.share > 0 ? face.share * interpolate(face, forces) : 0;
}

void ImmersedFaces::shut(Field& state, double dt) const {
  clear_solid(state);
  for (const Face& face : faces_) {
    double& own = velocity(face, state);
    own = face.share > 0 ? own + (1 - face.share) * dt * pressure_gradient(face, state) : 0;
  }
}

}  // namespace slipline
