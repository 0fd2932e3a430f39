#include "mesh/bodies/near_wall_cells.hpp"

#include "mesh/bodies/nearby.hpp"

namespace slipline {

NearWallCells::NearWallCells(const Mesh& mesh, int radius) : mesh_(mesh) {
  const CutMesh& cuts = *mesh.cuts;
  cuts.each_cut([&](const CutCell& cut) {
    for (int j = cut.cell.y - radius; j <= cut.cell.y + radius; ++j) {
      for (int i = cut.cell.x - radius; i <= cut.cell.x + radius; ++i) {
        // Past a wall, the image of a cell is the one that is already here.
        const CellIndex cell{mesh.x.image(i), mesh.y.image(j)};
        if (!numbers_.find(cell) && !cuts.is_solid(cell)) add(cell, true);
      }
    }
  });
  faces_.reserve(3 * cells_.size());
  cells_.reserve(3 * cells_.size());
  for (std::size_t number = 0, core = cells_.size(); number < core; ++number) {
    for (const SidePlace side : all_sides) add_face(number, side);
  }
  cuts.each_cut([&](const CutCell& cut) {
    for (const Detour& detour : cut.detours) add_detour(number_of(cut.cell), detour);
  });
  for (std::size_t number = 0, at_faces = cells_.size(); number < at_faces; ++number) link(number);
  by_rows_ = numbers_.by_rows();
}

std::size_t NearWallCells::add(CellIndex cell, bool is_core) {
  const std::size_t number = numbers_.add(cell);
  if (number == cells_.size())
    cells_.push_back({cell, mesh_.cuts->centroid(cell), fluid_volume(mesh_, cell), is_core});
  return number;
}

/// Where the cells are whole, those across the faces are enough.
void NearWallCells::link(std::size_t number) {
  const Cell own = cells_[number];
  std::vector<NearbyCell> nearby = linked_cells(mesh_, own.index);
  const auto is_whole = [&](const NearbyCell& each) { return mesh_.cuts->fluid(each.cell) == 1; };
  if (std::ranges::count(nearby, 1.0, &NearbyCell::share) == 4 ||
      (mesh_.cuts->fluid(own.index) == 1 && std::ranges::all_of(nearby, is_whole)))
    std::erase_if(nearby, [](const NearbyCell& each) { return each.share == 0; });
  std::vector<Point> apart;
  apart.reserve(nearby.size());
  for (const NearbyCell& each : nearby)
    apart.push_back(each.apart + mesh_.cuts->centroid(each.cell) - own.centroid);
  const std::vector<Point> weights = gradient_weights(apart, size_of(mesh_, own.index));
  cells_[number].links.reserve(nearby.size());
  for (std::size_t k = 0; k < nearby.size(); ++k) {
    const std::size_t other = add(nearby[k].cell, false);
    cells_[number].links.push_back({other, apart[k], weights[k]});
  }
}

/// A face between two core cells belongs to the upper one.
void NearWallCells::add_face(std::size_t number, SidePlace side) {
  const CellIndex index = cells_[number].index;
  const Opening opening = mesh_.cuts->opening(index, side);
  if (opening.share == 0) return;
  std::optional<std::size_t> other_number;
  if (const std::optional<CellIndex> next = neighbour(mesh_, index, side))
    other_number = add(*next, false);
  if (side.upper && other_number && cells_[*other_number].is_core) return;

  const Axis along = other(side.normal);
  const double length = mesh_[along].width(index[along]);
  const auto middle_from = [&](const Cell& cell, bool upper) {
    Point middle = 0.5 * size_of(mesh_, cell.index)[side.normal] * outward({side.normal, upper});
    middle[along] = opening.offset * length;
    return middle;
  };
  Face face{side.normal, {}, {}, 0, 0};
  const std::size_t inside = side.upper ? 0 : 1;
  face.cells.at(inside) = number;
  face.cells.at(1 - inside) = other_number;
  face.reach.at(inside) = middle_from(cells_[number], side.upper) - cells_[number].centroid;
  if (other_number) {
    const Cell& outside = cells_[*other_number];
    face.reach.at(1 - inside) = middle_from(outside, !side.upper) - outside.centroid;
  }
  const double height = side.normal == Axis::y ? mesh_.y.face(index.y + (side.upper ? 1 : 0))
                                               : mesh_.y.center(index.y);
  const double depth =
      mesh_.depth_at(height + (side.normal == Axis::x ? opening.offset * length : 0));
  face.area = opening.share * length * depth;
  face.share = depth > 0 ? opening.share * depth / mesh_.depth_at(height) : opening.share;
  faces_.push_back(face);
}

void NearWallCells::add_detour(std::size_t number, const Detour& detour) {
  if (detour.face.upper && detour.next) return;
  const Cell& own = cells_[number];
  const double height = mesh_.y.center(own.index.y);
  const double area = detour.length * mesh_.depth_at(height + detour.middle.y);
  const double whole =
      length_of(mesh_, own.index, detour.face) *
      mesh_.depth_at(height + (detour.face.normal == Axis::y ? detour.middle.y : 0));
  Face face{detour.face.normal, {}, {}, area, whole > 0 ? area / whole : 0};
  const std::size_t inside = detour.face.upper ? 0 : 1;
  face.cells.at(inside) = number;
  face.reach.at(inside) = detour.middle - own.centroid;
  if (detour.next) {
    const std::size_t next = number_of(*detour.next);
    face.cells.at(1 - inside) = next;
    face.reach.at(1 - inside) = detour.middle - detour.apart - cells_[next].centroid;
  }
  faces_.push_back(face);
}

NearWallCells::Runs NearWallCells::own_runs(const Grid& grid, bool only_core) const {
  Runs runs;
  for (const std::size_t number : by_rows_) {
    const Cell& cell = cells_[number];
    if (!owns(grid, cell.index) || (only_core && !cell.is_core)) continue;
    const auto [i, j] = local_index(grid, cell.index);
    const Span* last = runs.empty() ? nullptr : &runs.back().first;
    if (last == nullptr || last->j != j || last->i + last->n != i) runs.push_back({{i, j, 0}, {}});
    ++runs.back().first.n;
    runs.back().second.push_back(number);
  }
  return runs;
}

void NearWallValues::subscribe(const Grid& grid, const NearWallCells& near_wall,
                               const std::vector<bool>& wanted) {
  if (grid.comm().size() == 1) return;
  StarForest::Leaves leaves;
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    const CellIndex cell = near_wall.cells()[k].index;
    if (!wanted[k] || owns(grid, cell)) continue;
    const auto first = static_cast<std::ptrdiff_t>(k * pitch_);
    for (int v = 0; v < count_; ++v) leaves.add(first + v, grid.owner(cell.x, cell.y), first + v);
  }
  forest_.emplace(grid.comm(), std::ssize(values_), std::move(leaves));
}

void NearWallValues::exchange(Profile& profile) {
  if (!forest_) return;
  const Profile::Scope timed(profile, Phase::halo);
  forest_->fetch(values_.data(), values_.data());
}

}  // namespace slipline
