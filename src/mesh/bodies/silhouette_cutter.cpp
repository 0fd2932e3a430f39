// Cuts polygons out of a mesh, exactly: it follows each outline from cell to cell.

#include <algorithm>

#include "base/error.hpp"
#include "mesh/bodies/fragments.hpp"
#include "mesh/bodies/silhouette.hpp"

namespace slipline {
namespace {

/// Where an outline crosses a face.
struct Door {
  SidePlace face;
  double share;  ///< of the way from the face's lower end

  int turn() const { return face.normal == Axis::y ? (face.upper ? 2 : 0) : (face.upper ? 1 : 3); }
  /// Grows anticlockwise round the cell.
  std::pair<int, double> order() const { return {turn(), turn() < 2 ? share : -share}; }
};

/// The way of an outline through a cell.
struct Passage {
  CellIndex cell;
  Door in;
  Door out;
  int body;       ///< of the edge that enters
  Range corners;  ///< within the cell
  int next = -1;  ///< in the same cell
  bool is_taken = false;
};

class SilhouetteCutter {
 public:
  SilhouetteCutter(const Mesh& mesh, const std::vector<Body>& bodies)
      : mesh_(mesh), bodies_(bodies), hairline_(hairline(mesh)), lines_(mesh.y.faces().size()) {
    for (std::vector<Corner>& outline : united_outlines(mesh, bodies)) follow(std::move(outline));
    for (const Axis axis : both_axes) {
      if (mesh[axis].periodic()) join_sides(axis);
    }
    for (int k = 0; k < std::ssize(passages_); ++k) {
      const std::size_t number = crossed_.add(passages_[k].cell);
      if (number == first_passages_.size()) first_passages_.push_back(-1);
      passages_[k].next = std::exchange(first_passages_[number], k);
    }
  }

  const std::vector<CellIndex>& crossed_cells() const { return crossed_.cells(); }

  std::vector<CutMesh::RowOfCells> solid_rows() {
    std::vector<CutMesh::RowOfCells> rows(lines_.size() - 1);
    for (std::size_t j = 0; j < rows.size(); ++j) {
      std::ranges::sort(lines_[j]);
      int depth = 0;
      int first = 0;
      for (const auto& [column, deeper] : lines_[j]) {
        if (depth > 0 && column > first) rows[j].solid.push_back({first, column});
        depth += deeper;
        first = column + 1;
      }
    }
    return rows;
  }

  std::vector<Fragment> cut(CellIndex cell) {
    std::vector<Fragment> fragments;
    const std::optional<std::size_t> number = crossed_.find(cell);
    if (!number && !is_solid(cell)) {
      fragments.emplace_back().gaps.reserve(4);
      for (const SidePlace face : faces_anticlockwise)
        fragments.back().gaps.push_back({face, 0, 1});
    }
    for (int k = number ? first_passages_[*number] : -1; k >= 0; k = passages_[k].next) {
      if (!passages_[k].is_taken) fragments.push_back(walk_round(k, first_passages_[*number]));
    }
    return fragments;
  }

 private:
  /// Whether the lower left corner of a cell is in a body.
  bool is_solid(CellIndex node) const {
    int depth = 0;
    for (const auto& [column, deeper] : lines_[node.y]) depth += column < node.x ? deeper : 0;
    return depth > 0;
  }

  /// The cell of a place, which is moved off the grid lines. Past the mesh that is -1, or the
  /// count.
  CellIndex settle(Point& place) const {
    CellIndex cell{};
    for (const Axis axis : both_axes) {
      const GridAxis& cells = mesh_[axis];
      const int count = cells.cells();
      const int k = cell[axis] = place[axis] < cells.face(0)        ? -1
                                 : place[axis] >= cells.face(count) ? count
                                                                    : cells.cell_at(place[axis]);
      if (k >= 0) place[axis] = max(place[axis], cells.face(k) + hairline_);
      if (k < count) place[axis] = min(place[axis], cells.face(k + 1) - hairline_);
    }
    return cell;
  }

  bool is_within(CellIndex cell) const {
    return Range{0, mesh_.x.cells()}.contains(cell.x) && Range{0, mesh_.y.cells()}.contains(cell.y);
  }

  /// The face through which an edge leaves `cell`, on its way to the cell `goal`.
  Door exit_of(Point from, Point to, CellIndex cell, CellIndex goal) const {
    Point times{infinity, infinity};
    for (const Axis axis : both_axes) {
      if (cell[axis] == goal[axis]) continue;
      const double line = mesh_[axis].face(cell[axis] + (goal[axis] > cell[axis] ? 1 : 0));
      times[axis] = (line - from[axis]) / (to[axis] - from[axis]);
    }
    const Axis normal = times.x <= times.y ? Axis::x : Axis::y;
    const Axis along = other(normal);
    const double position = from[along] + times[normal] * (to[along] - from[along]);
    const double share =
        (position - mesh_[along].face(cell[along])) / mesh_[along].width(cell[along]);
    return {{normal, goal[normal] > cell[normal]}, clamp(share, 1e-13, 1 - 1e-13)};
  }

  void follow(std::vector<Corner> outline) {
    std::vector<CellIndex> cells;
    cells.reserve(outline.size() + 1);
    for (Corner& corner : outline) cells.push_back(settle(corner.place));
    // It starts with an edge that leaves its cell. An outline with none is too small to be seen.
    const auto start = std::ranges::adjacent_find(cells, std::not_equal_to()) - cells.begin();
    if (start == std::ssize(cells)) return;
    std::rotate(cells.begin(), cells.begin() + start, cells.end());
    std::rotate(outline.begin(), outline.begin() + start, outline.end());
    cells.push_back(cells.front());
    outline.push_back(outline.front());

    std::optional<Passage> open;
    Door first{};
    const auto close = [&](Door out) {
      open->out = out;
      open->corners.end = static_cast<int>(corners_.size());
      if (is_within(open->cell)) passages_.push_back(*open);
    };
    for (std::size_t k = 1; k < outline.size(); ++k) {
      for (CellIndex cell = cells[k - 1]; cell != cells[k];) {
        const Door door = exit_of(outline[k - 1].place, outline[k].place, cell, cells[k]);
        const auto [normal, upper] = door.face;
        if (normal == Axis::y)
          lines_[cell.y + (upper ? 1 : 0)].emplace_back(cell.x, upper ? 1 : -1);
        if (open) close(door);
        if (!open) first = door;
        cell[normal] += upper ? 1 : -1;
        open = {cell,
                {{normal, !upper}, door.share},
                {},
                outline[k - 1].body,
                {static_cast<int>(corners_.size()), 0}};
      }
      corners_.push_back(outline[k]);
    }
    close(first);
  }

  /// The two sides of a periodic axis are one face, so their doors must have the same bits.
  void join_sides(Axis axis) {
    std::array<std::vector<std::pair<double, Door*>>, 2> sides;
    int body = 0;
    for (Passage& passage : passages_) {
      for (Door* door : {&passage.in, &passage.out}) {
        const int end = door->face.upper ? mesh_[axis].cells() - 1 : 0;
        if (door->face.normal != axis || passage.cell[axis] != end) continue;
        sides.at(door->face.upper ? 1 : 0)
            .emplace_back(passage.cell[other(axis)] + door->share, door);
        body = passage.body;
      }
    }
    for (auto& side : sides)
      std::ranges::sort(side, {}, [](const auto& each) { return each.first; });
    CellIndex far{0, 0};
    far[axis] = mesh_[axis].cells();
    const auto are_alike = [](const auto& a, const auto& b) {
      return abs(a.first - b.first) < 0.05;
    };
    if (is_solid({0, 0}) != is_solid(far) || !std::ranges::equal(sides[0], sides[1], are_alike)) {
      const auto endless = std::ranges::find_if(
          bodies_, [](const Body& each) { return each.silhouette->is_cut_short; });
      throw bad_input(
          "bodies.{}: has no end along {}, which is periodic, and differs on the two sides; where "
          "bodies move, "
          "it must end or repeat",
          (endless != bodies_.end() ? *endless : bodies_[body]).name, name(axis));
    }
    for (std::size_t k = 0; k < sides[0].size(); ++k) {
      if (std::floor(sides[0][k].first) == std::floor(sides[1][k].first))
        sides[1][k].second->share = sides[0][k].second->share;
    }
  }

  /// Adds the walls of a passage, and their corners in cell widths.
  void add_walls(const Passage& passage, Fragment& fragment) {
    const Point center = center_of(mesh_, passage.cell);
    const Point size = size_of(mesh_, passage.cell);
    polygon_.push_back(place_on(passage.in.face, passage.in.share));
    int body = passage.body;
    const auto add = [&](Point to) {
      const Point from = polygon_.back();
      if (from.x == to.x && from.y == to.y) return;
      polygon_.push_back(to);
      fragment.walls.push_back(
          {{from.x * size.x, from.y * size.y}, {to.x * size.x, to.y * size.y}, body});
    };
    fragment.walls.reserve(fragment.walls.size() + passage.corners.size() + 1);
    for (int k = passage.corners.begin; k < passage.corners.end; ++k) {
      const Point apart = corners_[k].place - center;
      add({apart.x / size.x, apart.y / size.y});
      body = corners_[k].body;
    }
    add(place_on(passage.out.face, passage.out.share));
  }

  /// Adds the open parts of the faces, anticlockwise from one door to another.
  void add_gaps(Door from, Door to, Fragment& fragment) {
    while (from.turn() != to.turn() || to.order() < from.order()) {
      const double end = from.turn() < 2 ? 1 : 0;
      fragment.gaps.push_back({from.face, min(from.share, end), max(from.share, end)});
      polygon_.push_back(place_on(from.face, end));
      const int turn = (from.turn() + 1) % 4;
      from = {faces_anticlockwise.at(turn), turn < 2 ? 0.0 : 1.0};
    }
    if (from.share != to.share)
      fragment.gaps.push_back({from.face, min(from.share, to.share), max(from.share, to.share)});
  }

  /// With the fluid on the left: along a passage, and then along the faces to the next one.
  Fragment walk_round(int start, int first_in_cell) {
    Fragment fragment;
    fragment.gaps.reserve(5);
    polygon_.clear();
    for (int k = start; !std::exchange(passages_[k].is_taken, true);) {
      const Passage& passage = passages_[k];
      add_walls(passage, fragment);
      const auto way_to = [&](int next) {
        return std::pair{passages_[next].in.order() < passage.out.order(),
                         passages_[next].in.order()};
      };
      for (int next = first_in_cell; next >= 0; next = passages_[next].next) {
        if (way_to(next) < way_to(k)) k = next;
      }
      add_gaps(passage.out, passages_[k].in, fragment);
    }
    measure_polygon(polygon_, size_of(mesh_, passages_[start].cell), fragment);
    return fragment;
  }

  const Mesh& mesh_;
  const std::vector<Body>& bodies_;
  double hairline_;
  std::vector<Corner> corners_;
  std::vector<Passage> passages_;
  /// For each grid line along x: the columns in which it enters a body (1) or leaves one (-1).
  std::vector<std::vector<std::pair<int, int>>> lines_;
  CellNumbers crossed_;
  std::vector<int> first_passages_;  ///< of each crossed cell
  std::vector<Point> polygon_;
};

}  // namespace

CutMesh cut_silhouettes(const Mesh& mesh, std::vector<Body> bodies) {
  SilhouetteCutter cutter(mesh, bodies);
  std::vector<CutMesh::RowOfCells> rows = Fragments(mesh, [&](CellIndex cell) {
                                            return cutter.cut(cell);
                                          }).gather(cutter.crossed_cells(), cutter.solid_rows());
  return {std::move(bodies), std::move(rows)};
}

}  // namespace slipline
