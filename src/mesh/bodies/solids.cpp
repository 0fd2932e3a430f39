#include "mesh/bodies/solids.hpp"

namespace slipline {
namespace {

/// A line is halved this often where a surface may cross it.
constexpr int most_halvings = 14;
/// With more uncertain parts than this, the line runs along a surface or the bounds are of no use.
constexpr std::size_t most_uncertain = 24;
/// As shares of a face: a thinner part is left out, and a narrower gap is closed.
constexpr double thinnest_part = 1e-4;
constexpr double narrowest_gap = 0.02;
/// A cell's NearBodies serve up to this share of its width outside it.
constexpr double near_margin = 2e-3;

}  // namespace

std::optional<int> NearBodies::body_at(Point point, Point reach) const {
  const std::array<Point, 4> nudges{
      {{-reach.x, -reach.y}, {reach.x, -reach.y}, {-reach.x, reach.y}, reach}};
  for (const Point nudge : std::span(nudges).first(reach.x == 0 ? 1 : 4)) {
    Point moved = point + nudge;
    for (const Axis axis : both_axes) {
      const GridAxis& cells = mesh_[axis];
      const double least = cells.face(0);
      const double most = cells.face(cells.cells());
      if (moved[axis] >= least && moved[axis] <= most) continue;
      const double side = moved[axis] < least ? least : most;
      moved[axis] = cells.periodic() ? moved[axis] + (moved[axis] < least ? 1 : -1) * cells.length()
                                     : 2 * side - moved[axis];
    }
    for (const int body : bodies_) {
      if (shapes_[body].contains(moved)) return body;
    }
  }
  return std::nullopt;
}

Cover NearBodies::covers(const Rectangle& rectangle) const {
  Cover most = Cover::none;
  for (const int body : bodies_) most = std::max(most, shapes_[body].covers(rectangle));
  return most;
}

std::vector<SolidPart> NearBodies::solid_along(Point from, Point to, Point reach) const {
  const auto at = [&](double t) { return from + t * (to - from); };
  std::vector<double> samples{0, 1};
  std::vector<double> uncertain{0};
  double length = 1;
  for (int halving = 0;
       halving < most_halvings && (halving < 4 || uncertain.size() <= 2 * most_uncertain);
       ++halving) {
    for (const double start : std::exchange(uncertain, {})) {
      if (covers(Rectangle::around(at(start), at(start + length), reach)) != Cover::unknown)
        continue;
      samples.push_back(start + 0.5 * length);
      uncertain.insert(uncertain.end(), {start, samples.back()});
    }
    length *= 0.5;
  }
  std::ranges::sort(samples);

  // The solid end of a bracket round a surface, with its body.
  const auto surface = [&](double solid, double fluid, int body) {
    while (abs(solid - fluid) > 0x1p-50) {
      const double middle = 0.5 * (solid + fluid);
      const std::optional<int> found = body_at(at(middle), reach);
      (found ? solid : fluid) = middle;
      body = found.value_or(body);
    }
    return std::pair{solid, std::optional(body)};
  };
  std::vector<SolidPart> parts;
  std::optional<int> before;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const std::optional<int> body = body_at(at(samples[k]), reach);
    if (body && !before) {
      const auto [start, first] = surface(samples[k], samples[k == 0 ? 0 : k - 1], *body);
      parts.push_back({start, 1, first, first});
    } else if (before && !body) {
      std::tie(parts.back().to, parts.back().last_body) =
          surface(samples[k - 1], samples[k], *before);
    }
    before = body;
  }
  return parts;
}

Solids::Solids(const Mesh& mesh, const std::vector<Shape>& shapes, double clearance)
    : mesh_(mesh),
      shapes_(shapes),
      solid_(mesh.x.faces().size() * mesh.y.faces().size()),
      holds_a_node_(shapes.size()) {
  for (int body = 0; body < std::ssize(shapes); ++body)
    survey(body, {{0, mesh.x.cells()}, {0, mesh.y.cells()}});
  for (const auto& [key, bodies] : near_) {
    const CellIndex cell{key.second, key.first};
    near_cells_.push_back(cell);
    const Point reach = rounding(cell) + clearance * size_of(mesh, cell);
    for (const CellIndex node : corners(cell)) {
      for (const int& body : bodies) {
        if (is_solid(node) && holds_a_node_[body]) continue;
        if (!NearBodies(mesh, shapes, {&body, 1}).body_at(position(node), reach)) continue;
        make_solid(node);
        holds_a_node_[body] = true;
      }
    }
  }
}

void Solids::survey(int body, const Box& cells) {
  const CellIndex first{cells.x.begin, cells.y.begin};
  const CellIndex last{cells.x.end - 1, cells.y.end - 1};
  const Cover cover = shapes_[body].covers(
      {position(first) - near_margin * size_of(mesh_, first) - 2 * rounding(first),
       position({cells.x.end, cells.y.end}) + near_margin * size_of(mesh_, last) +
           2 * rounding(last)});
  if (cover == Cover::none) return;
  if (cover == Cover::all || cells_in(cells) == 1) {
    for (int j = first.y; j <= last.y; ++j) {
      for (int i = first.x; i <= last.x; ++i) note_near(body, {i, j}, cover == Cover::all);
    }
    return;
  }
  const Axis longer = cells.x.size() > cells.y.size() ? Axis::x : Axis::y;
  Box lower = cells;
  Box upper = cells;
  lower[longer].end = upper[longer].begin = cells[longer].begin + cells[longer].size() / 2;
  survey(body, lower);
  survey(body, upper);
}

/// A body that ends on a periodic side is a wall to the cells at the other end.
void Solids::note_near(int body, CellIndex cell, bool is_covered) {
  const auto note = [&](CellIndex own) {
    std::vector<int>& bodies = near_[{own.y, own.x}];
    if (bodies.empty() || bodies.back() != body) bodies.push_back(body);
  };
  if (!is_covered) note(cell);
  for (const CellIndex node : corners(cell)) {
    if (is_covered) make_solid(node);
    const auto is_on_a_seam = [&](Axis axis) {
      return mesh_[axis].periodic() && node[axis] % mesh_[axis].cells() == 0;
    };
    if (std::ranges::any_of(both_axes, is_on_a_seam)) each_cell_at(node, note);
  }
  holds_a_node_[body] = holds_a_node_[body] || is_covered;
}

NearBodies Solids::near(CellIndex cell) const {
  const auto found = near_.find({cell.y, cell.x});
  return {mesh_, shapes_, found != near_.end() ? std::span(found->second) : std::span<const int>()};
}

std::vector<SolidPart> Solids::solid_on(CellIndex cell, SidePlace face) const {
  const Axis along = other(face.normal);
  if (const std::optional<CellIndex> next = neighbour(mesh_, cell, face); next && face.upper)
    return solid_on(*next, {face.normal, false});
  CellIndex low = cell;
  low[face.normal] += face.upper ? 1 : 0;
  CellIndex high = low;
  ++high[along];
  if (is_solid(low) && is_solid(high)) return {{0, 1, {}, {}}};

  const Point reach = rounding(cell);
  const auto [known, is_new] = on_faces_.try_emplace(2 * place(low) + index(along));
  if (is_new) known->second = near(cell).solid_along(position(low), position(high), reach);
  std::vector<SolidPart> found = known->second;
  const double snap = 4 * reach[along] / mesh_[along].width(cell[along]);
  std::erase_if(found, [&](const SolidPart& part) {
    const bool is_at_a_node = (is_solid(low) && part.from < narrowest_gap) ||
                              (is_solid(high) && part.to > 1 - narrowest_gap);
    return part.to - part.from < (is_at_a_node ? snap : thinnest_part);
  });
  if (is_solid(low)) found.insert(found.begin(), {0, 0, {}, {}});
  if (is_solid(high)) found.push_back({1, 1, {}, {}});
  std::vector<SolidPart> parts;
  for (const SolidPart& part : found) {
    if (parts.empty() || part.from - parts.back().to > narrowest_gap) {
      parts.push_back(part);
    } else {
      parts.back().to = part.to;
      parts.back().last_body = part.last_body;
    }
  }
  return parts;
}

std::size_t Solids::place(CellIndex node) const {
  for (const Axis axis : both_axes) {
    if (node[axis] == mesh_[axis].cells() && mesh_[axis].periodic()) node[axis] = 0;
  }
  return static_cast<std::size_t>(node.y) * mesh_.x.faces().size() +
         static_cast<std::size_t>(node.x);
}

std::array<CellIndex, 4> Solids::corners(CellIndex cell) {
  const auto [i, j] = cell;
  return {{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}};
}

int Solids::solid_corners(CellIndex cell) const {
  return static_cast<int>(
      std::ranges::count_if(corners(cell), [this](CellIndex node) { return is_solid(node); }));
}

void Solids::each_cell_at(CellIndex node, const std::function<void(CellIndex)>& visit) const {
  for (const CellIndex cell : corners({node.x - 1, node.y - 1})) {
    const auto exists = [&](Axis axis) {
      return mesh_[axis].periodic() || Range{0, mesh_[axis].cells()}.contains(cell[axis]);
    };
    if (exists(Axis::x) && exists(Axis::y)) visit({mesh_.x.image(cell.x), mesh_.y.image(cell.y)});
  }
}

Point Solids::rounding(CellIndex cell) const {
  const auto along = [&](Axis axis) {
    const GridAxis& cells = mesh_[axis];
    const double farthest = max(abs(cells.face(0)), abs(cells.face(cells.cells())));
    return max(1e-13 * cells.width(cell[axis]),
               8 * std::numeric_limits<double>::epsilon() * farthest);
  };
  return {along(Axis::x), along(Axis::y)};
}

}  // namespace slipline
