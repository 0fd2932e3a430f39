/// Points of the plane, and the cells and faces of a mesh by their global indices.
#pragma once

#include <optional>

#include "mesh/grid.hpp"
#include "mesh/sides.hpp"

namespace slipline {

using Point = PerAxis<double>;
/// A cell of the mesh, by global index.
using CellIndex = PerAxis<int>;

inline Point operator+(Point a, Point b) {
  return {a.x + b.x, a.y + b.y};
}
inline Point operator-(Point a, Point b) {
  return {a.x - b.x, a.y - b.y};
}
inline Point operator*(double factor, Point a) {
  return {factor * a.x, factor * a.y};
}
inline double dot(Point a, Point b) {
  return a.x * b.x + a.y * b.y;
}
inline double cross(Point a, Point b) {
  return a.x * b.y - a.y * b.x;
}

inline double norm(Point a) {
  return std::sqrt(dot(a, a));
}

inline Point center_of(const Mesh& mesh, CellIndex cell) {
  return {mesh.x.center(cell.x), mesh.y.center(cell.y)};
}
inline Point size_of(const Mesh& mesh, CellIndex cell) {
  return {mesh.x.width(cell.x), mesh.y.width(cell.y)};
}

/// From a cell's centre to that past a face, or to its mirror image in a side.
inline double gap_past(const Mesh& mesh, CellIndex cell, SidePlace face) {
  return mesh[face.normal].gap(cell[face.normal] + (face.upper ? 1 : 0));
}
inline double length_of(const Mesh& mesh, CellIndex cell, SidePlace face) {
  return size_of(mesh, cell)[other(face.normal)];
}

/// As FaceShares, for any face of a cell.
inline double ring_share(const Mesh& mesh, CellIndex cell, SidePlace face,
                         Weighting weighting = Weighting::ring) {
  return face.normal == Axis::y ? face_shares(mesh, cell.y, weighting).of(face.upper) : 1;
}

/// The depth at a place, over that at the centre of a cell.
inline double ring_ratio(const Mesh& mesh, CellIndex cell, Point place) {
  return mesh.is_axisymmetric() ? place.y / mesh.y.center(cell.y) : 1;
}

inline bool owns(const Grid& grid, CellIndex cell) {
  return grid.block().x.contains(cell.x) && grid.block().y.contains(cell.y);
}
inline CellIndex local_index(const Grid& grid, CellIndex cell) {
  return {cell.x - grid.block().x.begin, cell.y - grid.block().y.begin};
}

inline constexpr std::array<SidePlace, 4> faces_anticlockwise{
    {{Axis::y, false}, {Axis::x, true}, {Axis::y, true}, {Axis::x, false}}};

/// The unit vector out through a side.
inline Point outward(SidePlace side) {
  const double sign = side.upper ? 1 : -1;
  return side.normal == Axis::x ? Point{sign, 0} : Point{0, sign};
}
/// The cell past a face. There is none past a side of the domain, unless that is periodic.
inline std::optional<CellIndex> neighbour(const Mesh& mesh, CellIndex cell, SidePlace face) {
  const bool is_along_x = face.normal == Axis::x;
  const GridAxis& axis = is_along_x ? mesh.x : mesh.y;
  const int next = (is_along_x ? cell.x : cell.y) + (face.upper ? 1 : -1);
  if (!axis.periodic() && (next < 0 || next == axis.cells())) return std::nullopt;
  return is_along_x ? CellIndex{axis.image(next), cell.y} : CellIndex{cell.x, axis.image(next)};
}

}  // namespace slipline
