#include "mesh/bodies/cutting.hpp"

#include "base/error.hpp"
#include "mesh/bodies/fragments.hpp"
#include "mesh/bodies/wall_tracer.hpp"

namespace slipline {
namespace {

/// A cell that no surface touches is solid if its corners are.
std::vector<CutMesh::RowOfCells> solid_rows(const Solids& solids) {
  const Mesh& mesh = solids.mesh();
  std::vector<CutMesh::RowOfCells> rows(static_cast<std::size_t>(mesh.y.cells()));
  for (int j = 0; j < mesh.y.cells(); ++j) {
    std::vector<Range>& runs = rows[j].solid;
    for (int i = 0; i < mesh.x.cells(); ++i) {
      if (!solids.is_solid({i, j})) continue;
      if (runs.empty() || runs.back().end != i) runs.push_back({i, i});
      ++runs.back().end;
    }
  }
  return rows;
}

/// Every body must touch a face, and some fluid must be left.
void check_extents(const Solids& solids, const CutMesh& cuts) {
  const Mesh& mesh = solids.mesh();
  std::vector<bool> has_wall(cuts.bodies().size());
  cuts.each_cut([&](const CutCell& cut) {
    for (const WallPiece& wall : cut.walls) has_wall[static_cast<std::size_t>(wall.body)] = true;
  });
  const bool has_fluid = std::ranges::count(has_wall, true) > 0 || !cuts.is_solid({0, 0});
  for (int body = 0; body < std::ssize(has_wall); ++body) {
    const std::string& name = cuts.bodies()[body].name;
    if (!has_fluid && solids.holds_a_node(body)) {
      throw bad_input(
          "bodies.{}: covers the whole grid, so no fluid is left; a body is where its expression "
          "is true",
          name);
    }
    if (!has_fluid || has_wall[body] || solids.holds_a_node(body)) continue;  // bodies may overlap
    for (const CellIndex cell : solids.near_cells()) {
      if (std::ranges::count(solids.near(cell).bodies(), body) == 0) continue;
      throw bad_input(
          "bodies.{}: near x = {:.6g}, y = {:.6g} it is too small or too thin for the grid, and "
          "touches no face of a cell; refine the grid there",
          name, mesh.x.center(cell.x), mesh.y.center(cell.y));
    }
    throw bad_input(
        "bodies.{}: lies outside the grid, which spans x from {:.6g} to {:.6g} and y from {:.6g} "
        "to {:.6g}",
        name, mesh.x.face(0), mesh.x.faces().back(), mesh.y.face(0), mesh.y.faces().back());
  }
}

}  // namespace

CutMesh cut_mesh(const Mesh& mesh, std::vector<Body> bodies, const std::vector<Shape>& shapes,
                 double clearance, Names& notices) {
  Solids solids(mesh, shapes, clearance);
  Fragments fragments(mesh, [&](CellIndex cell) { return cut_cell(solids, cell); });
  const std::vector<CellIndex> closed = fragments.close_crevices(solids);
  CutMesh cuts(std::move(bodies), fragments.gather(solids.near_cells(), solid_rows(solids)));
  check_extents(solids, cuts);
  // A node or two in a sharp corner are within the error of any cut.
  if (closed.size() > 3) {
    int body = 0;
    solids.each_cell_at(closed.front(), [&](CellIndex cell) {
      if (!solids.near(cell).bodies().empty()) body = WallTracer(solids, cell).nearest_body();
    });
    const Point place = solids.position(closed.front());
    notices.push_back(
        fmt::format("bodies.{}: near x = {:.6g}, y = {:.6g} it leaves a gap of less than half a "
                    "cell, which is closed; refine the grid there",
                    cuts.bodies()[body].name, place.x, place.y));
  }
  return cuts;
}

}  // namespace slipline
