#include "mesh/bodies/cutting.hpp"

#include <map>

#include "base/error.hpp"
#include "mesh/bodies/cell_cutter.hpp"
#include "mesh/bodies/thin_parts.hpp"

namespace slipline {
namespace {

/// Cuts cells as they are asked for, and again when one of their corners has become solid.
class Cutter {
 public:
  explicit Cutter(SolidNodes& nodes) : nodes_(nodes) {}

  const CutCell& cut(CellIndex cell) {
    const std::pair key{cell.y, cell.x};
    if (!cuts_.contains(key)) cuts_.emplace(key, cut_cell(nodes_, cell));
    return cuts_.at(key);
  }

  /// Makes pinched and cut-off nodes solid, and returns the pinched nodes. All the nodes found in
  /// one round change together, which keeps a symmetric body symmetric.
  std::vector<CellIndex> close_crevices() {
    std::vector<CellIndex> cells;
    for (int j = 0; j < nodes_.mesh().y.cells(); ++j) {
      for (int i = 0; i < nodes_.mesh().x.cells(); ++i) {
        if (nodes_.solid_corners({i, j}) % 4 != 0) cells.push_back({i, j});
      }
    }
    std::vector<CellIndex> closed;
    while (!cells.empty()) {
      std::vector<std::pair<CellIndex, bool>> found;
      for (const CellIndex cell : std::exchange(cells, {})) {
        for (const CellIndex node : SolidNodes::corners(cell)) {
          if (!nodes_.is_solid(node) && (is_pinched(node) || is_cut_off(node, cell)))
            found.emplace_back(node, !is_cut_off(node, cell));
        }
      }
      for (const auto& [node, is_in_a_gap] : found) {
        if (nodes_.is_solid(node)) continue;
        nodes_.make_solid(node);
        if (is_in_a_gap) closed.push_back(node);
        nodes_.each_cell_at(node, [&](CellIndex cell) {
          cuts_.erase({cell.y, cell.x});
          cells.push_back(cell);
        });
      }
    }
    return closed;
  }

 private:
  double fluid(CellIndex cell) {
    const int solid = nodes_.solid_corners(cell);
    return solid == 0 ? 1 : solid == 4 ? 0 : cut(cell).fluid;
  }

  /// Whether the node lies in a gap of less than about half a cell.
  bool is_pinched(CellIndex node) {
    double sum = 0;
    int cells = 0;
    nodes_.each_cell_at(node, [&](CellIndex cell) {
      sum += fluid(cell);
      ++cells;
    });
    return sum < (cells == 1 ? 0.45 : 0.8);
  }

  /// Whether a body runs across the cell from corner to corner, and the node is in the smaller of
  /// the two fluid parts. One cell for both parts would leak through the body.
  bool is_cut_off(CellIndex node, CellIndex cell) {
    const CellIndex opposite{2 * cell.x + 1 - node.x, 2 * cell.y + 1 - node.y};
    if (nodes_.solid_corners(cell) != 2 || nodes_.is_solid(opposite) ||
        !nodes_.body_at(center_of(nodes_.mesh(), cell)))
      return false;
    const auto open_at = [&](CellIndex corner) {
      const std::array<Opening, 4>& faces = cut(cell).faces;
      return faces.at(index(SidePlace{Axis::x, corner.x > cell.x})).share *
             faces.at(index(SidePlace{Axis::y, corner.y > cell.y})).share;
    };
    return open_at(node) <= open_at(opposite) + 1e-9;
  }

  SolidNodes& nodes_;
  std::map<std::pair<int, int>, CutCell> cuts_;
};

CutMesh::RowOfCells cut_row(const SolidNodes& nodes, Cutter& cutter, int j) {
  CutMesh::RowOfCells row;
  for (int i = 0; i < nodes.mesh().x.cells(); ++i) {
    const int solid = nodes.solid_corners({i, j});
    if (solid == 4) {
      if (row.solid.empty() || row.solid.back().end != i) row.solid.push_back({i, i});
      ++row.solid.back().end;
    } else if (solid > 0 && !cutter.cut({i, j}).walls.empty()) {
      row.cuts.push_back(cutter.cut({i, j}));
    }
  }
  return row;
}

const std::string& name_of(const CutMesh& cuts, int body) {
  return cuts.bodies()[static_cast<std::size_t>(body)].name;
}

/// Every body must hold a node, and some fluid must be left.
void check_extents(const SolidNodes& nodes, const CutMesh& cuts,
                   const std::vector<ThinPart>& thin) {
  const Mesh& mesh = nodes.mesh();
  std::vector<bool> has_wall(cuts.bodies().size());
  cuts.each_cut([&](const CutCell& cut) {
    for (const WallPiece& wall : cut.walls) has_wall[static_cast<std::size_t>(wall.body)] = true;
  });
  if (std::ranges::count(has_wall, true) == 0 && cuts.is_solid({0, 0})) {
    const int body =
        nodes.body_at(center_of(mesh, {mesh.x.cells() / 2, mesh.y.cells() / 2})).value_or(0);
    throw bad_input(
        "bodies.{}: covers the whole grid, so no fluid is left; a body is where its expression is "
        "true",
        name_of(cuts, body));
  }
  const bool any_wall = std::ranges::count(has_wall, true) > 0;
  for (std::size_t k = 0; k < has_wall.size(); ++k) {
    bool has_node = has_wall[k];
    for (int j = 0; j <= mesh.y.cells() && any_wall && !has_node; ++j)  // bodies may overlap
      nodes.shapes()[k].each_inside(mesh.x.faces().data(), mesh.x.cells() + 1, mesh.y.face(j),
                                    [&](int /*i*/) { has_node = true; });
    if (has_node) continue;
    const std::string& name = cuts.bodies()[k].name;
    if (const auto part = std::ranges::find(thin, static_cast<int>(k), &ThinPart::body);
        part != thin.end()) {
      throw bad_input(
          "bodies.{}: at x = {:.6g}, y = {:.6g} it is too thin for the grid, and holds no corner "
          "of a cell; "
          "refine the grid there, or move a grid line into it",
          name, part->place.x, part->place.y);
    }
    throw bad_input(
        "bodies.{}: lies outside the grid, which spans x from {:.6g} to {:.6g} and y from {:.6g} "
        "to {:.6g}, "
        "or is far thinner than a cell",
        name, mesh.x.face(0), mesh.x.faces().back(), mesh.y.face(0), mesh.y.faces().back());
  }
}

}  // namespace

CutMesh cut_mesh(const Mesh& mesh, std::vector<Body> bodies, const std::vector<Shape>& shapes,
                 double clearance, Names& notices) {
  SolidNodes nodes(mesh, shapes, clearance);
  Cutter cutter(nodes);
  const std::vector<CellIndex> closed = cutter.close_crevices();
  std::vector<CutMesh::RowOfCells> rows;
  rows.reserve(mesh.y.faces().size());
  for (int j = 0; j < mesh.y.cells(); ++j) rows.push_back(cut_row(nodes, cutter, j));
  CutMesh cuts(std::move(bodies), std::move(rows));

  const std::vector<ThinPart> thin = find_thin_parts(nodes);
  check_extents(nodes, cuts, thin);
  const auto notice = [&](int body, Point place, const char* what) {
    notices.push_back(
        fmt::format("bodies.{}: near x = {:.6g}, y = {:.6g} {}; refine the grid there",
                    name_of(cuts, body), place.x, place.y, what));
  };
  for (int body = 0; body < std::ssize(shapes); ++body) {
    if (const auto part = std::ranges::find(thin, body, &ThinPart::body); part != thin.end())
      notice(body, part->place,
             "it is thinner than the grid can hold, and the flow passes through it");
  }
  // A node or two in a sharp corner are within the error of any cut.
  if (closed.size() > 3) {
    const Point place = nodes.position(closed.front());
    notice(nodes.body_at(place, size_of(mesh, closed.front())).value_or(0), place,
           "it leaves a gap of less than half a cell, which is closed");
  }
  return cuts;
}

}  // namespace slipline
