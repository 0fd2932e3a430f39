#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <numbers>
#include <slipline/axis.hpp>
#include <slipline/limiters/stretch.hpp>
#include <string>
#include <vector>

namespace slipline {

/// The cells along one axis, by global index. Past either end they continue as ghost cells: a copy
/// of the far end if the axis is periodic, else a mirror image.
class GridAxis {
 public:
  /// A single cell on [0, 1]: the y axis of a 1D problem.
  GridAxis() : GridAxis({0.0, 1.0}, false) {}
  /// `faces` must increase.
  GridAxis(std::vector<double> faces, bool periodic);

  void make_periodic() { periodic_ = true; }

  int cells() const { return static_cast<int>(faces_.size()) - 1; }
  const std::vector<double>& faces() const { return faces_; }
  double length() const { return faces_.back() - faces_.front(); }
  bool periodic() const { return periodic_; }
  /// Whether the widths are equal up to the rounding of the faces; if so, width() is constant.
  bool uniform() const { return uniform_; }

  /// The real cell that cell i is or copies.
  int image(int i) const { return i >= 0 && i < cells() ? i : ghost_image(i); }
  double width(int i) const { return uniform_ ? even_width_ : uneven_width(i); }
  /// The width of the cell that holds `position`, or its mirror image in a side. A face on a side
  /// belongs to the cell inside.
  double width_at(double position) const;
  /// The cell that holds `position`, or is nearest to it.
  int cell_at(double position) const;
  /// The same, for a position that may have gone round a periodic axis.
  int cell_after_laps(double position) const;
  /// The lower face of cell i.
  double face(int i) const {
    return i >= 0 && i <= cells() ? faces_[static_cast<std::size_t>(i)] : ghost_face(i);
  }
  double center(int i) const { return 0.5 * (face(i) + face(i + 1)); }
  /// The point `offset` widths above the centre of cell i.
  double position(int i, double offset) const {
    return offset == 0 ? center(i) : center(i) + offset * width(i);
  }
  /// From the centre of cell i - 1 to that of cell i.
  double gap(int i) const { return 0.5 * (width(i - 1) + width(i)); }
  Stretch stretch(int i) const { return {width(i - 1), width(i), width(i + 1)}; }
  int narrowest_cell() const;
  double narrowest() const { return width(narrowest_cell()); }
  double widest() const;

 private:
  int ghost_image(int i) const;
  double ghost_face(int i) const;
  double uneven_width(int i) const;

  std::vector<double> faces_;
  bool periodic_;
  bool uniform_ = true;
  double even_width_;
};

class CutMesh;

/// What the axes stand for. The radius is y in axisymmetric flow, and x in cylindrical and
/// spherical flow, which are 1D.
enum class Geometry { planar, axisymmetric, cylindrical, spherical };

/// A whole rectilinear grid.
struct Mesh : PerAxis<GridAxis> {
  int dimensions = 2;
  Geometry geometry = Geometry::planar;
  /// Whether the lower and the upper side along the radius has a wall, or is the axis.
  std::array<bool, 2> has_radial_wall{true, true};
  /// Null if there are no bodies. All copies of the mesh of a run share it, and see them move.
  std::shared_ptr<CutMesh> cuts{};

  /// Whether the value of a cut cell is that at the centroid of its fluid, and not at its centre.
  bool values_at_centroids = false;

  std::int64_t cells() const { return std::int64_t{x.cells()} * y.cells(); }
  bool uniform() const { return x.uniform() && y.uniform(); }
  bool is_curved() const { return geometry != Geometry::planar; }
  bool is_axisymmetric() const { return geometry == Geometry::axisymmetric; }
  Axis radial_axis() const { return is_axisymmetric() ? Axis::y : Axis::x; }

  /// What turns an area at `position` along y into a volume, and a length into an area.
  double depth_at(double position) const {
    return is_axisymmetric() ? 2 * std::numbers::pi * position : 1;
  }
  /// What turns a length into an area, at any place and in any geometry.
  double depth_at(PerAxis<double> place) const;
  /// The width of column i; or in one dimension the volume of its ring or shell.
  double column_size(int i) const;
  double volume() const;

  /// From the centre of a cell to where its value lies.
  PerAxis<double> value_offset(int i, int j) const;

  /// Numbers the cells row by row from 1, so that any rank count names the same one first.
  double place_of(int i, int j) const { return 1.0 + i + 1.0 * j * x.cells(); }

  /// As "480 x 120".
  std::string describe() const;
  /// As `describe_cell`, for the cell that holds a place or is nearest to it.
  std::string describe_cell_at(PerAxis<double> place) const;
  /// As "cell (3, 7) at x = 0.35, y = 0.75".
  std::string describe_cell(int i, int j) const;
};

}  // namespace slipline
