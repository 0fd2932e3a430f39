#include "mesh/bodies/fragments.hpp"

namespace slipline {

namespace {

/// The fragment that a cell keeps. It keeps none of two that are alike, which keeps a symmetry.
const Fragment* kept_of(const std::vector<Fragment>& all) {
  const auto claim = [](const Fragment& each) {
    return each.fluid + (each.has_center && each.fluid > 0.2 ? 1 : 0);
  };
  if (all.empty()) return nullptr;
  const Fragment& best = *std::ranges::max_element(all, {}, claim);
  const auto rivals = std::ranges::count_if(
      all, [&](const Fragment& each) { return claim(each) >= (1 - 1e-6) * claim(best); });
  return rivals == 1 ? &best : nullptr;
}

}  // namespace

const Fragments::Known& Fragments::known(CellIndex cell) {
  const std::size_t number = numbers_.add(cell);
  Known& own = number == known_.size() ? known_.emplace_back() : known_[number];
  if (std::exchange(own.is_stale, false)) {
    own.fragments = cut_(cell);
    own.kept = kept_of(own.fragments);
  }
  return own;
}

bool Fragments::is_pinched(const Solids& solids, CellIndex node) {
  double sum = 0;
  int cells = 0;
  solids.each_cell_at(node, [&](CellIndex cell) {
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
std::vector<CellIndex> Fragments::close_crevices(Solids& solids) {
  std::vector<CellIndex> closed;
  for (std::vector<CellIndex> cells = solids.near_cells(); !cells.empty();) {
    std::vector<CellIndex> found;
    for (const CellIndex cell : std::exchange(cells, {})) {
      for (const CellIndex node : Solids::corners(cell)) {
        if (!solids.is_solid(node) && is_pinched(solids, node)) found.push_back(node);
      }
    }
    for (const CellIndex node : found) {
      if (solids.is_solid(node)) continue;
      solids.make_solid(node);
      closed.push_back(node);
      solids.each_cell_at(node, [&](CellIndex cell) {
        if (const auto number = numbers_.find(cell)) known_[*number].is_stale = true;
        cells.push_back(cell);
      });
    }
  }
  return closed;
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

void Fragments::mark_solid(std::vector<CutMesh::RowOfCells>& rows) const {
  for (std::size_t number = 0; number < known_.size(); ++number) {
    const auto [i, j] = numbers_.cells()[number];
    std::vector<Range>& runs = rows[j].solid;
    auto run = std::ranges::upper_bound(runs, i, {}, &Range::end);
    const bool was_solid = run != runs.end() && run->contains(i);
    if (known_[number].is_stale || was_solid == (known_[number].kept == nullptr)) continue;
    runs.insert(run, was_solid ? Range{std::exchange(run->begin, i + 1), i} : Range{i, i + 1});
  }
  for (CutMesh::RowOfCells& row : rows) {
    for (const Range run : std::exchange(row.solid, {})) {
      if (run.size() == 0) continue;
      if (row.solid.empty() || row.solid.back().end != run.begin) row.solid.push_back(run);
      row.solid.back().end = run.end;
    }
  }
}

std::vector<CutMesh::RowOfCells> Fragments::gather(const std::vector<CellIndex>& near,
                                                   std::vector<CutMesh::RowOfCells> rows) {
  for (const CellIndex cell : near) of(cell);
  for (std::size_t number = 0, count = known_.size(); number < count; ++number) {
    for (const SidePlace face : all_sides) {
      if (known_[number].is_stale || known_[number].fragments.size() < 2) break;
      if (const auto next = neighbour(mesh_, numbers_.cells()[number], face)) of(*next);
    }
  }
  CellNumbers owners;
  std::vector<CutCell> cuts;
  cuts.reserve(known_.size());
  for (const std::size_t number : numbers_.by_rows()) {
    const CellIndex cell = numbers_.cells()[number];
    for (const Fragment& fragment : of(cell)) {
      const std::optional<Owner> owner = owner_of(cell, fragment);
      Parcel parcel{cell.x, fragment.fluid, fragment.centroid, {0, 0}, {}};
      for (const WallPiece& wall : fragment.walls)
        parcel.normal = parcel.normal + wall.area_vector();
      if (owner) parcel.owner = owner->cell;
      if (!fragment.walls.empty()) rows[cell.y].parcels.push_back(parcel);
      if (!owner) continue;
      constexpr Opening shut{0, 0};
      const std::size_t own = owners.add(owner->cell);
      if (own == cuts.size())
        cuts.push_back({owner->cell, 0, {0, 0}, false, {shut, shut, shut, shut}, {}});
      add_to(cuts[own], *owner, cell, fragment);
    }
  }
  mark_solid(rows);
  for (const std::size_t own : owners.by_rows()) {
    CutCell& cut = cuts[own];
    if (!cut.walls.empty() || !cut.detours.empty()) rows[cut.cell.y].cuts.push_back(std::move(cut));
  }
  return rows;
}

}  // namespace slipline
