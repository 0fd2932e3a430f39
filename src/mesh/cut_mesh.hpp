#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>

#include "mesh/rigid.hpp"

namespace slipline {

struct BoundaryCondition;
struct Motion;
struct Silhouette;

/// A table `[bodies.NAME]`.
struct Body {
  std::string name;
  std::shared_ptr<const BoundaryCondition> surface;  ///< which the mesh only carries
  RigidVector pose{};       ///< its origin, which its torque is taken about, and its angle
  bool has_origin = false;  ///< of its own, since it is shifted
  std::shared_ptr<const Motion> motion{};          ///< null if it is fixed
  std::shared_ptr<const Silhouette> silhouette{};  ///< null unless some body of the case moves
  Course course{};

  /// From the origin to a place. A body that crosses a periodic side is taken whole, as it lies
  /// round its origin.
  Point arm_to(const Mesh& mesh, Point place) const;
  Point velocity_at(const Mesh& mesh, Point place, double time) const {
    const RigidVector velocity = course.velocity_at(time);
    return velocity.angular == 0 ? velocity.linear : velocity.at(arm_to(mesh, place));
  }
};

/// A straight piece of a body's surface. Its ends are measured from the centre of its cell, and the
/// fluid lies to its left.
struct WallPiece {
  Point from;
  Point to;
  int body;

  Point middle() const { return 0.5 * (from + to); }
  double length() const { return norm(to - from); }
  Point nearest_to(Point place) const {
    const Point along = to - from;
    return from + clamp(dot(place - from, along) / dot(along, along), 0.0, 1.0) * along;
  }
  /// Into the body, and as long as the piece.
  Point area_vector() const { return {to.y - from.y, from.x - to.x}; }
  Point normal() const { return (1 / length()) * area_vector(); }
};

/// The part of a face that is open to the fluid.
struct Opening {
  double share = 1;
  double offset = 0;  ///< of its middle from that of the face, in lengths of the face
};

/// An opening that is no part of a face between two cells, since one of them has it through a
/// fragment of a cell that a thin part splits. Both cells list it.
struct Detour {
  SidePlace face;                 ///< the way that it leads
  std::optional<CellIndex> next;  ///< none on a side of the domain
  Point apart;                    ///< from the cell's centre to that of `next`
  Point middle;                   ///< from the cell's centre
  double length;
};

/// A cell that holds fluid, and a wall or a Detour. The wall may lie on its faces. Beside a thin
/// part, the fluid and the walls may reach into a neighbour.
struct CutCell {
  CellIndex cell;
  double fluid;    ///< as a share of its area
  Point centroid;  ///< of the fluid, from the cell's centre
  bool center_is_fluid;
  std::array<Opening, 4> faces;  ///< as all_sides
  std::vector<WallPiece> walls;
  std::vector<Detour> detours{};
};

/// A connected part of the fluid beside a wall, within the faces of one cell.
struct Parcel {
  int column;
  double fluid;                    ///< as a share of the cell's area
  Point centroid;                  ///< from the cell's centre
  Point normal;                    ///< the sum over its walls, by their lengths
  std::optional<CellIndex> owner;  ///< that has its value; with none, it counts as solid
};

/// What the bodies leave of a mesh. Every rank holds all of it, which takes memory in proportion to
/// their perimeter. So nothing that is worked out from it depends on the ranks.
class CutMesh {
 public:
  struct RowOfCells {
    std::vector<Range> solid;     ///< from left to right
    std::vector<CutCell> cuts;    ///< from left to right
    std::vector<Parcel> parcels;  ///< from left to right
  };

  CutMesh(std::vector<Body> bodies, std::vector<RowOfCells> rows)
      : bodies_(std::move(bodies)), rows_(std::move(rows)) {}

  const std::vector<Body>& bodies() const { return bodies_; }
  std::vector<Body>& bodies() { return bodies_; }
  bool moves() const { return bodies_.front().silhouette != nullptr; }

  /// Exchanges the cells with those of `other`, which has the same bodies somewhere else.
  void exchange_with(CutMesh& other);
  /// A count that grows with each exchange, by which a reader knows that its stencils are stale.
  std::int64_t changes() const { return changes_; }
  /// The mesh of t = 0.
  const CutMesh& at_start() const { return at_start_ ? *at_start_ : *this; }

  const Body& body_of(const WallPiece& wall) const {
    return bodies_.at(static_cast<std::size_t>(wall.body));
  }
  const std::vector<RowOfCells>& rows() const { return rows_; }
  const RowOfCells& row(int j) const { return rows_.at(static_cast<std::size_t>(j)); }

  /// The solid runs among some columns of row j, counted from `columns.begin`.
  std::vector<Range> solid_in(int j, Range columns) const;

  /// Null unless the cell is cut.
  const CutCell* cut(CellIndex cell) const;
  bool is_solid(CellIndex cell) const;
  /// Whether the cell's centre is in the fluid. In incompressible flow, only such a cell has values
  /// of its own.
  bool is_node(CellIndex cell) const {
    const CutCell* own = cut(cell);
    return own != nullptr ? own->center_is_fluid : !is_solid(cell);
  }
  /// The share of a cell's area that holds fluid.
  double fluid(CellIndex cell) const;
  /// The centroid of a cell's fluid, from the cell's centre.
  Point centroid(CellIndex cell) const;
  Opening opening(CellIndex cell, SidePlace face) const;

  /// Calls `visit(const CutCell&)` row by row.
  template <class Visit>
  void each_cut(Visit visit) const {
    for (const RowOfCells& row : rows_) std::ranges::for_each(row.cuts, visit);
  }

  /// Calls `visit(const CutCell&, const WallPiece&)` in the same order.
  template <class Visit>
  void each_wall(Visit visit) const {
    each_cut([&](const CutCell& cut) {
      for (const WallPiece& wall : cut.walls) visit(cut, wall);
    });
  }

 private:
  std::vector<Body> bodies_;
  std::vector<RowOfCells> rows_;
  std::int64_t changes_ = 0;
  std::shared_ptr<const CutMesh> at_start_;
};

inline bool has_moving_bodies(const Mesh& mesh) {
  return mesh.cuts && mesh.cuts->moves();
}
inline bool is_solid(const Mesh& mesh, CellIndex cell) {
  return mesh.cuts && mesh.cuts->is_solid(cell);
}
/// The share of a face that is open; all of it, with no bodies.
inline double open_share(const Mesh& mesh, CellIndex cell, SidePlace face) {
  return mesh.cuts ? mesh.cuts->opening(cell, face).share : 1;
}
/// For each row of this rank's block, its solid cells by local index.
std::vector<std::vector<Range>> solid_runs(const Grid& grid);
/// The cell beside the face `along` of a side.
CellIndex cell_at_side(const Mesh& mesh, SidePlace side, int along);

/// The area of a piece of a wall in a cell, or that of its ring.
inline double area_of(const Mesh& mesh, CellIndex cell, const WallPiece& wall) {
  return wall.length() * mesh.depth_at(mesh.y.center(cell.y) + wall.middle().y);
}
double whole_volume(const Mesh& mesh, CellIndex cell);
/// The volume of the fluid in a cell, or that of its ring.
double fluid_volume(const Mesh& mesh, CellIndex cell);
double fluid_volume(const Mesh& mesh);
/// Sets `shares` to each cell's fluid volume over its whole volume, for some `columns` of the
/// mesh's row j.
void find_fluid_shares(const Mesh& mesh, int j, Range columns, double* shares);

}  // namespace slipline
