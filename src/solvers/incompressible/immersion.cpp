#include "solvers/incompressible/immersion.hpp"

#include "mesh/bodies/nearby.hpp"
#include "mesh/bodies/regions.hpp"

#include "physics/boundaries/surfaces.hpp"

namespace slipline {
namespace {

constexpr double least_capacity = 0.5;

}  // namespace

Immersion::Immersion(const Mesh& mesh, Interpolation interpolation)
    : mesh_(mesh),
      cuts_(*mesh.cuts),
      interpolation_(interpolation),
      has_slip_(std::ranges::any_of(cuts_.bodies(),
                                    [](const Body& body) { return !body.surface->sticks; })) {
  std::vector<std::pair<CellIndex, std::vector<NearbyCell>>> small;
  cuts_.each_cut([&](const CutCell& cut) {
    numbers_.add(cut.cell);
    std::vector<NearbyCell> lenders = nearby_cells(mesh, cut.cell);
    for (const NearbyCell& each : lenders) numbers_.add(each.cell);
    if (cut.fluid >= least_capacity) return;
    std::erase_if(lenders,
                  [&](const NearbyCell& each) { return cuts_.fluid(each.cell) <= least_capacity; });
    small.emplace_back(cut.cell, std::move(lenders));
  });
  for (const std::size_t number : numbers_.by_rows()) rim_.push_back(numbers_.cells()[number]);
  std::vector<int> borrowers(rim_.size());
  for (const auto& [cell, lenders] : small) {
    for (const NearbyCell& each : lenders) ++borrowers[numbers_.add(each.cell)];
  }
  loans_.resize(rim_.size());

  // A lender spares what it has above a third of a cell, in equal parts.
  const auto area = [&](CellIndex cell) { return mesh.x.width(cell.x) * mesh.y.width(cell.y); };
  const auto spare = [&](CellIndex cell) {
    return (cuts_.fluid(cell) - 1.0 / 3) * area(cell) / borrowers[numbers_.add(cell)];
  };
  for (const auto& [cell, lenders] : small) {
    double offered = 0;
    for (const NearbyCell& each : lenders) offered += spare(each.cell);
    const double lack = (least_capacity - cuts_.fluid(cell)) * area(cell);
    for (const NearbyCell& each : lenders) {
      const double loan = min(1.0, lack / offered) * spare(each.cell);
      loans_[numbers_.add(each.cell)] -= loan / area(each.cell);
      loans_[numbers_.add(cell)] += loan / area(cell);
    }
  }
}

/// In a crevice there may be no one to borrow from.
double Immersion::capacity(CellIndex cell) const {
  const std::optional<std::size_t> number = numbers_.find(cell);
  return cuts_.is_solid(cell) ? 0 : max(0.25, cuts_.fluid(cell) + (number ? loans_[*number] : 0));
}

double Immersion::inertia(CellIndex cell) const {
  double most = max(least_capacity, cuts_.fluid(cell));
  for (const Axis axis : both_axes)
    most = max(most, 0.5 * (open_share(mesh_, cell, {axis, false}) +
                            open_share(mesh_, cell, {axis, true})));
  return most;
}

bool Immersion::is_node(CellIndex cell) const {
  return cuts_.is_node(cell);
}

Immersion::Surroundings& Immersion::around(CellIndex cell) const {
  const std::size_t number = surveyed_.add(cell);
  if (number < surroundings_.size()) return surroundings_[number];
  Surroundings& own = surroundings_.emplace_back();
  std::vector<NearbyCell> cells = nearby_cells(mesh_, cell);
  cells.push_back({cell, {0, 0}, {0, 0}, 0, 0});
  for (const NearbyCell& each : cells) {
    const CutCell* cut = cuts_.cut(each.cell);
    if (cut == nullptr) continue;
    own.walls.reserve(16);
    for (const WallPiece& wall : cut->walls) own.walls.emplace_back(&wall, each.apart);
  }
  own.nearest = nearest_in(own, cell, {0, 0});
  return own;
}

bool Immersion::sees_node(CellIndex cell, SidePlace face) const {
  std::optional<bool>& known = around(cell).sees_node.at(index(face));
  if (!known) known = find_node_past(cell, face);
  return *known;
}

bool Immersion::find_node_past(CellIndex cell, SidePlace face) const {
  if (!is_node(cell) || cuts_.opening(cell, face).share == 0) return false;
  const std::optional<CellIndex> next = neighbour(mesh_, cell, face);
  if (!next) return wall_ahead(cell, face).first == nullptr;
  return is_node(*next) && wall_ahead(cell, face).first == nullptr &&
         wall_ahead(*next, {face.normal, !face.upper}).first == nullptr;
}

std::pair<const WallPiece*, double> Immersion::wall_ahead(CellIndex cell, SidePlace face) const {
  const Point way = gap_past(mesh_, cell, face) * outward(face);
  std::pair<const WallPiece*, double> first{nullptr, 1};
  for (const auto& [wall, apart] : around(cell).walls) {
    const Point from = wall->from + apart;
    const Point to = wall->to + apart;
    if (cross(way, from) * cross(way, to) > 0 || dot(way, wall->normal()) <= 0) continue;
    const double share = cross(from, to - from) / cross(way, to - from);
    if (share > -1e-9 && share < first.second) first = {wall, share};
  }
  return first;
}

std::pair<const WallPiece*, Point> Immersion::nearest_wall(CellIndex cell, Point place) const {
  const Surroundings& own = around(cell);
  return place.x == 0 && place.y == 0 ? own.nearest : nearest_in(own, cell, place);
}

std::pair<const WallPiece*, Point> Immersion::nearest_in(const Surroundings& own, CellIndex cell,
                                                         Point place) const {
  std::pair<const WallPiece*, Point> nearest{nullptr, place + 2 * size_of(mesh_, cell)};
  double least = infinity;
  for (const auto& [wall, apart] : own.walls) {
    const Point point = wall->nearest_to(place - apart) + apart;
    // Where two bodies meet in a corner, the first one has it.
    const double favour = nearest.first == nullptr ? 0 : nearest.first->body - wall->body;
    if (!(norm(point - place) < (1 + 1e-9 * favour) * least)) continue;
    nearest = {wall, point};
    least = norm(point - place);
  }
  return nearest;
}

bool Immersion::is_held(CellIndex cell, int variable) const {
  const WallPiece* wall = nearest_wall(cell, {0, 0}).first;
  return wall != nullptr && condition_on(mesh_, *wall).holds(variable);
}

bool Immersion::slips(CellIndex cell) const {
  if (!has_slip_ || cuts_.is_solid(cell)) return false;
  const WallPiece* wall = nearest_wall(cell, {0, 0}).first;
  return wall != nullptr && !condition_on(mesh_, *wall).sticks;
}

std::array<double, 2> Immersion::face_weights(CellIndex cell, Axis axis) const {
  const double lower = open_share(mesh_, cell, {axis, false});
  const double upper = open_share(mesh_, cell, {axis, true});
  const double whole = slips(cell) ? 2 * inertia(cell) : lower + upper;
  return whole > 0 ? std::array{lower / whole, upper / whole} : std::array{0.0, 0.0};
}

/// The turn of the normal along the wall, by least squares over the pieces around.
double Immersion::curvature(CellIndex cell, const WallPiece& wall) const {
  const Point along = 1 / wall.length() * (wall.to - wall.from);
  double turn = 0;
  double squares = 0;
  for (const auto& [piece, apart] : around(cell).walls) {
    const WallPiece& next = *piece;
    if (next.body != wall.body || dot(next.normal(), wall.normal()) < 0.75) continue;
    const double way = dot(next.middle() + apart - wall.middle(), along);
    turn -= next.length() * way * dot(next.normal(), along);
    squares += next.length() * square(way);
  }
  return turn / (squares + 1e-6 * wall.length() * dot(size_of(mesh_, cell), size_of(mesh_, cell)));
}

/// With no shear stress, the speed along a wall has the gradient curvature * speed away from it.
Immersion::Couplings Immersion::couple(CellIndex cell, int variable,
                                       const AxisLaplacian& radii) const {
  const bool held = is_held(cell, variable);
  Couplings own{cell, held ? 1 : variable < 2 ? inertia(cell) : capacity(cell), {}, {}};
  if (held && !is_node(cell)) return {cell, 0, {}, {}};
  const CutCell* cut = cuts_.cut(cell);
  for (const WallPiece& wall :
       cut != nullptr ? std::span(cut->walls) : std::span<const WallPiece>()) {
    if (condition_on(mesh_, wall).transfer_of(variable) != nullptr)
      own.leaks.push_back(
          {0, &wall, center_of(mesh_, cell) + wall.middle(), dot(wall.middle(), wall.normal())});
    if (variable >= 2 || held || condition_on(mesh_, wall).sticks) continue;
    // With no leak, it is v / r that would have no gradient round an axis.
    const Point place = center_of(mesh_, cell) + wall.middle();
    const double turning =
        radii.weighting == Weighting::moment ? wall.normal().y / mesh_.y.center(cell.y) : 0;
    own.leaks.push_back(
        {(curvature(cell, wall) * ring_ratio(mesh_, cell, place) + turning) * wall.length(), &wall,
         place, 0, true});
  }
  for (const SidePlace face : all_sides) {
    const std::optional<CellIndex> next = neighbour(mesh_, cell, face);
    const double open = cuts_.opening(cell, face).share;
    const bool next_is_held = next && open > 0 ? is_held(*next, variable) : held;
    const CellIndex past = next.value_or(cell);
    const bool leaks =
        held && next_is_held ? !sees_node(cell, face) : next_is_held && !is_node(past);
    if (!leaks) {
      own.faces.at(index(face)) = held && next_is_held ? 1 : open;
      continue;
    }
    const auto [ahead, share] =
        held ? wall_ahead(cell, face) : std::pair{nearest_wall(past, {0, 0}).first, 1 / open};
    const double distance = max(share, 1e-3) * gap_past(mesh_, cell, face);
    if (ahead == nullptr && nearest_wall(cell, {0, 0}).first == nullptr) continue;
    own.leaks.push_back(
        {length_of(mesh_, cell, face) / distance *
             (radii.weight_of(cell.y, face) / radii.section(cell.y)),
         ahead != nullptr ? ahead : nearest_wall(cell, {0, 0}).first,
         center_of(mesh_, cell) + min(distance, gap_past(mesh_, cell, face)) * outward(face)});
  }
  return own;
}

std::vector<Immersion::Couplings> Immersion::couplings(int variable,
                                                       const AxisLaplacian& radii) const {
  std::vector<Couplings> all;
  all.reserve(rim_.size());
  for (const CellIndex cell : rim_) all.push_back(couple(cell, variable, radii));
  return all;
}

void Immersion::cut_diffusion(const std::vector<Couplings>& couplings, Laplacian& laplacian) const {
  std::vector<double> capacities(rim_.size());
  for (const Couplings& own : couplings) {
    const CellIndex cell = own.cell;
    capacities[numbers_.find(cell).value()] = own.capacity;
    for (const Couplings::Leak& leak : own.leaks)  // one below 0 would not leave it definite
      laplacian.corrections.push_back(
          {cell.x, cell.y, -max(leak.conductance, 0.0) * laplacian.y.section(cell.y)});
    for (const SidePlace face : all_sides) {
      const double lost = (1 - own.faces.at(index(face))) * laplacian.y.weight_of(cell.y, face) *
                          length_of(mesh_, cell, face) / gap_past(mesh_, cell, face);
      const std::optional<CellIndex> next = neighbour(mesh_, cell, face);
      if (lost != 0 && next && (face.upper || cuts_.is_solid(*next)))
        laplacian.corrections.push_back({cell.x, cell.y, lost, next->x, next->y});
    }
  }
  laplacian.capacity = [capacities, numbers = numbers_, &cuts = cuts_](int i, int j) {
    const std::optional<std::size_t> number = numbers.find({i, j});
    return number ? capacities[*number] : cuts.is_solid({i, j}) ? 0.0 : 1.0;
  };
}

/// The inside of a body, or fluid that is shut in, would have a pressure of its own and make the
/// operator singular. So each keeps one link to the rest. Nothing flows along that link, since it
/// has nowhere to go.
void Immersion::cut_pressure(const std::vector<CellIndex>& at_outlets, Laplacian& laplacian) const {
  const auto regions = std::make_shared<const Regions>(mesh_);
  const std::size_t outside = regions->bound();
  DisjointSets joined(outside + 1);
  for (const CellIndex cell : at_outlets) joined.join(regions->of(cell), outside);
  if (cuts_.moves()) {
    std::vector<int> pockets;
    for (std::size_t region = 0; region < outside; ++region)
      pockets.push_back(joined.find(region) == joined.find(outside) ? 0
                                                                    : 1 + static_cast<int>(region));
    laplacian.pocket = [regions, pockets, &cuts = cuts_](int i, int j) {
      return cuts.is_solid({i, j}) ? -1 : pockets[regions->of({i, j})];
    };
  }
  cuts_.each_cut([&](const CutCell& cut) {
    for (const SidePlace face : all_sides) {
      const double share = cut.faces.at(index(face)).share;
      const std::optional<CellIndex> next = neighbour(mesh_, cut.cell, face);
      if (share == 1 || !next || (!face.upper && !cuts_.is_solid(*next))) continue;
      const bool is_a_link = share == 0 && joined.join(regions->of(cut.cell), regions->of(*next));
      (is_a_link ? laplacian.links : laplacian.corrections)
          .push_back({cut.cell.x, cut.cell.y,
                      (1 - share) * laplacian.y.weight_of(cut.cell.y, face) *
                          length_of(mesh_, cut.cell, face) / gap_past(mesh_, cut.cell, face),
                      next->x, next->y});
    }
  });
}

}  // namespace slipline
