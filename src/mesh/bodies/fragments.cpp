#include "mesh/bodies/fragments.hpp"

#include <set>

namespace slipline {

const std::vector<Fragment>& Fragments::of(CellIndex cell) {
  const auto [known, is_new] = fragments_.try_emplace({cell.y, cell.x});
  if (is_new) known->second = cut_cell(solids_, cell);
  return known->second;
}

bool Fragments::is_pinched(CellIndex node) {
  double sum = 0;
  int cells = 0;
  solids_.each_cell_at(node, [&](CellIndex cell) {
    ++cells;
    const auto is_low = [&](Axis axis) {
      return cell[axis] == (mesh_[axis].periodic() ? mesh_[axis].image(node[axis]) : node[axis]);
    };
    for (const Fragment& fragment : of(cell)) {
      for (const auto& [face, from, to] : fragment.gaps) {
        if (face == SidePlace{Axis::x, !is_low(Axis::x)} && (is_low(Axis::y) ? from == 0 : to == 1))
          sum += fragment.fluid;
      }
    }
  });
  return sum < (cells == 1 ? 0.45 : 0.8) - 1e-9;
}

/// All the nodes found in one round change together, which keeps a symmetric body symmetric.
std::vector<CellIndex> Fragments::close_crevices() {
  std::vector<CellIndex> closed;
  for (std::vector<CellIndex> cells = solids_.near_cells(); !cells.empty();) {
    std::vector<CellIndex> found;
    for (const CellIndex cell : std::exchange(cells, {})) {
      for (const CellIndex node : Solids::corners(cell)) {
        if (!solids_.is_solid(node) && is_pinched(node)) found.push_back(node);
      }
    }
    for (const CellIndex node : found) {
      if (solids_.is_solid(node)) continue;
      solids_.make_solid(node);
      closed.push_back(node);
      solids_.each_cell_at(node, [&](CellIndex cell) {
        fragments_.erase({cell.y, cell.x});
        cells.push_back(cell);
      });
    }
  }
  return closed;
}

const Fragment* Fragments::kept_by(CellIndex cell) {
  const std::vector<Fragment>& all = of(cell);
  const auto claim = [](const Fragment& each) {
    return each.fluid + (each.has_center && each.fluid > 0.2 ? 1 : 0);
  };
  if (all.empty()) return nullptr;
  const Fragment& best = *std::ranges::max_element(all, {}, claim);
  const auto rivals = std::ranges::count_if(
      all, [&](const Fragment& each) { return claim(each) >= (1 - 1e-6) * claim(best); });
  return rivals == 1 ? &best : nullptr;
}

const Fragment* Fragments::behind(CellIndex next, const Fragment::Gap& gap) {
  for (const Fragment& fragment : of(next)) {
    for (const auto& [face, from, to] : fragment.gaps) {
      if (face == SidePlace{gap.face.normal, !gap.face.upper} && from == gap.from) return &fragment;
    }
  }
  return nullptr;
}

std::optional<Fragments::Owner> Fragments::owner_of(CellIndex cell, const Fragment& fragment) {
  if (&fragment == kept_by(cell)) return Owner{cell, {0, 0}, true};
  std::optional<Owner> owner;
  double widest = 0;
  for (const Fragment::Gap& gap : fragment.gaps) {
    const std::optional<CellIndex> next = neighbour(mesh_, cell, gap.face);
    const Fragment* other = next ? behind(*next, gap) : nullptr;
    if (!next || other == nullptr || other != kept_by(*next)) continue;
    // Of two whole faces, the one that the fragment lies along comes first.
    const double width =
        gap.to - gap.from +
        1e-3 * dot(fragment.centroid, outward(gap.face)) / size_of(mesh_, cell)[gap.face.normal] +
        1e-3;
    if (width <= widest) continue;
    widest = width;
    owner = {*next, -gap_past(mesh_, cell, gap.face) * outward(gap.face), false};
  }
  return owner;
}

void Fragments::add_gap(CutCell& cut, const Owner& owner, CellIndex cell, const Fragment& fragment,
                        const Fragment::Gap& gap) {
  const auto& [face, from, to] = gap;
  const Point size = size_of(mesh_, cell);
  const auto at = [&](double share) {
    const Point place = place_on(gap.face, share);
    return owner.apart + Point{place.x * size.x, place.y * size.y};
  };
  const std::optional<CellIndex> next = neighbour(mesh_, cell, face);
  const Fragment* other = next ? behind(*next, gap) : nullptr;
  const std::optional<Owner> beyond =
      next && other != nullptr ? owner_of(*next, *other) : std::nullopt;
  if (owner.is_home && (!next || (beyond && beyond->is_home))) {
    Opening& opening = cut.faces.at(index(face));
    const double share = opening.share + (to - from);
    opening = {share,
               (opening.share * opening.offset + (to - from) * (0.5 * (from + to) - 0.5)) / share};
    return;
  }
  const double length = (to - from) * length_of(mesh_, cell, face);
  if (beyond) {
    const Point apart = owner.apart + gap_past(mesh_, cell, face) * outward(face) - beyond->apart;
    if (std::abs(apart.x / size.x) + std::abs(apart.y / size.y) > 1e-9)
      cut.detours.push_back({face, beyond->cell, apart, at(0.5 * (from + to)), length});
  } else if (!next && owner.apart[face.normal] == 0) {
    cut.detours.push_back({face, std::nullopt, {0, 0}, at(0.5 * (from + to)), length});
  } else {
    const Fragment& walled = other != nullptr && !other->walls.empty() ? *other : fragment;
    const bool rises = face.upper == (face.normal == Axis::x);
    cut.walls.push_back({at(rises ? from : to), at(rises ? to : from),
                         walled.walls.empty() ? 0 : walled.walls.front().body});
  }
}

void Fragments::add_to(CutCell& cut, const Owner& owner, CellIndex cell, const Fragment& fragment) {
  const Point size = size_of(mesh_, cell);
  const Point own_size = size_of(mesh_, owner.cell);
  const double fluid = fragment.fluid * (size.x / own_size.x) * (size.y / own_size.y);
  cut.fluid += fluid;
  cut.centroid =
      cut.centroid + fluid / cut.fluid * (fragment.centroid + owner.apart - cut.centroid);
  if (owner.is_home) cut.center_is_fluid = fragment.has_center;
  for (const WallPiece& wall : fragment.walls)
    cut.walls.push_back({wall.from + owner.apart, wall.to + owner.apart, wall.body});
  for (const Fragment::Gap& gap : fragment.gaps) add_gap(cut, owner, cell, fragment, gap);
}

std::vector<CutMesh::RowOfCells> Fragments::gather() {
  for (const CellIndex cell : solids_.near_cells()) of(cell);
  std::set<Key> cells;
  for (const auto& [key, fragments] : fragments_) {
    if (!fragments.empty()) cells.insert(key);
    for (const SidePlace face : all_sides) {
      const std::optional<CellIndex> next = neighbour(mesh_, {key.second, key.first}, face);
      if (next && fragments.size() > 1) cells.insert({next->y, next->x});
    }
  }
  std::map<Key, CutCell> cuts;
  const auto entry = [&](CellIndex cell) -> CutCell& {
    constexpr Opening shut{0, 0};
    return cuts
        .try_emplace({cell.y, cell.x},
                     CutCell{cell, 0, {0, 0}, false, {shut, shut, shut, shut}, {}})
        .first->second;
  };
  for (const auto& [j, i] : cells) {
    for (const Fragment& fragment : of({i, j})) {
      const std::optional<Owner> owner = owner_of({i, j}, fragment);
      if (owner) add_to(entry(owner->cell), *owner, {i, j}, fragment);
    }
  }

  std::vector<CutMesh::RowOfCells> rows(static_cast<std::size_t>(mesh_.y.cells()));
  for (int j = 0; j < mesh_.y.cells(); ++j) {
    CutMesh::RowOfCells& row = rows[j];
    auto known = fragments_.lower_bound({j, 0});
    for (int i = 0; i < mesh_.x.cells(); ++i) {
      const bool is_known = known != fragments_.end() && known->first == Key{j, i};
      if (is_known) ++known;
      if (is_known ? kept_by({i, j}) == nullptr : solids_.is_solid({i, j})) {
        if (row.solid.empty() || row.solid.back().end != i) row.solid.push_back({i, i});
        ++row.solid.back().end;
      }
    }
  }
  for (auto& [key, cut] : cuts) {
    if (!cut.walls.empty() || !cut.detours.empty()) rows[key.first].cuts.push_back(std::move(cut));
  }
  return rows;
}

}  // namespace slipline
