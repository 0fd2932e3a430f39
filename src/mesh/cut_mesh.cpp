#include "mesh/cut_mesh.hpp"

namespace slipline {

double whole_volume(const Mesh& mesh, CellIndex cell) {
  return mesh.column_size(cell.x) * mesh.y.width(cell.y) * mesh.depth_at(mesh.y.center(cell.y));
}

Point Body::arm_to(const Mesh& mesh, Point place) const {
  Point arm = place - pose.linear;
  for (const Axis axis : both_axes) {
    if (mesh[axis].periodic() && has_origin)
      arm[axis] = std::remainder(arm[axis], mesh[axis].length());
  }
  return arm;
}

void CutMesh::exchange_with(CutMesh& other) {
  if (!at_start_) at_start_ = std::make_shared<const CutMesh>(*this);
  std::swap(bodies_, other.bodies_);
  std::swap(rows_, other.rows_);
  ++changes_;
}

Point Mesh::value_offset(int i, int j) const {
  if (!cuts) return {0, 0};
  const CutCell* cut = cuts->cut({i, j});
  return cut != nullptr && (values_at_centroids || !cut->center_is_fluid) ? cut->centroid
                                                                          : Point{0, 0};
}

std::vector<std::vector<Range>> solid_runs(const Grid& grid) {
  std::vector<std::vector<Range>> rows;
  for (int j = grid.block().y.begin; j < grid.block().y.end; ++j)
    rows.push_back(grid.mesh().cuts->solid_in(j, grid.block().x));
  return rows;
}

CellIndex cell_at_side(const Mesh& mesh, SidePlace side, int along) {
  CellIndex cell{along, along};
  cell[side.normal] = side.upper ? mesh[side.normal].cells() - 1 : 0;
  return cell;
}

std::vector<Range> CutMesh::solid_in(int j, Range columns) const {
  std::vector<Range> parts;
  for (const Range run : row(j).solid) {
    const Range part = overlap(run, columns);
    if (part.size() > 0) parts.push_back({part.begin - columns.begin, part.end - columns.begin});
  }
  return parts;
}

const CutCell* CutMesh::cut(CellIndex cell) const {
  const std::vector<CutCell>& cuts = row(cell.y).cuts;
  const auto found =
      std::ranges::lower_bound(cuts, cell.x, {}, [](const CutCell& each) { return each.cell.x; });
  return found != cuts.end() && found->cell.x == cell.x ? &*found : nullptr;
}

bool CutMesh::is_solid(CellIndex cell) const {
  const std::vector<Range>& runs = row(cell.y).solid;
  const auto found = std::ranges::upper_bound(runs, cell.x, {}, &Range::end);
  return found != runs.end() && found->contains(cell.x);
}

double CutMesh::fluid(CellIndex cell) const {
  const CutCell* own = cut(cell);
  return own != nullptr ? own->fluid : is_solid(cell) ? 0 : 1;
}

Point CutMesh::centroid(CellIndex cell) const {
  const CutCell* own = cut(cell);
  return own != nullptr ? own->centroid : Point{0, 0};
}

Opening CutMesh::opening(CellIndex cell, SidePlace face) const {
  const CutCell* own = cut(cell);
  return own != nullptr ? own->faces.at(index(face)) : Opening{is_solid(cell) ? 0.0 : 1.0};
}

double fluid_volume(const Mesh& mesh, CellIndex cell) {
  if (!mesh.cuts) return whole_volume(mesh, cell);
  return mesh.cuts->fluid(cell) * mesh.x.width(cell.x) * mesh.y.width(cell.y) *
         mesh.depth_at(mesh.y.center(cell.y) + mesh.cuts->centroid(cell).y);
}

double fluid_volume(const Mesh& mesh) {
  double volume = mesh.volume();
  if (!mesh.cuts) return volume;
  for (int j = 0; j < mesh.y.cells(); ++j) {
    for (const Range run : mesh.cuts->row(j).solid)
      volume -= (mesh.x.face(run.end) - mesh.x.face(run.begin)) * mesh.y.width(j) *
                mesh.depth_at(mesh.y.center(j));
  }
  mesh.cuts->each_cut([&](const CutCell& cut) {
    volume -= whole_volume(mesh, cut.cell) - fluid_volume(mesh, cut.cell);
  });
  return volume;
}

void find_fluid_shares(const Mesh& mesh, int j, Range columns, double* shares) {
  std::fill_n(shares, columns.size(), 1.0);
  if (!mesh.cuts) return;
  for (const Range run : mesh.cuts->solid_in(j, columns))
    std::fill_n(shares + run.begin, run.size(), 0.0);
  for (const CutCell& cut : mesh.cuts->row(j).cuts) {
    if (columns.contains(cut.cell.x))
      shares[cut.cell.x - columns.begin] =
          fluid_volume(mesh, cut.cell) / whole_volume(mesh, cut.cell);
  }
}

}  // namespace slipline
