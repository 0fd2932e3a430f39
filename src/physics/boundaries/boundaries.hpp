#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "mesh/bottleneck.hpp"
#include "mesh/driver.hpp"
#include "mesh/field.hpp"

namespace slipline {

enum class BoundaryType { periodic, outflow, wall, no_slip, prescribed, inlet, outlet, diode };

/// A condition on all or part of one side of the domain.
struct Segment {
  BoundaryType type = BoundaryType::periodic;
  PointFunction where;      ///< nonzero at the boundary faces that it covers; empty covers all
  PointFunction values;     ///< the primitive state, or as much of it as the type needs
  std::vector<int> held{};  ///< the variables that a wall keeps at those values
  /// Those that it keeps there only for the viscous fluxes of a gas, with p / rho in the place of
  /// p.
  std::vector<int> rubbed{};
};

/// Whether the ghost cells of a segment fix the value of a variable at the face, and not its
/// gradient.
bool holds_value(const Segment& segment, int variable, Role role, Axis normal);

/// The segments of one side. The first that covers a face holds there.
using Side = std::vector<Segment>;

/// The lower and the upper side along each axis.
using Sides = PerAxis<std::array<Side, 2>>;

/// Whether `test(segment)` holds on any side.
template <class Test>
bool any_segment(const Sides& sides, Test test) {
  const auto on = [&](const Side& side) { return std::ranges::any_of(side, test); };
  return std::ranges::any_of(sides.x, on) || std::ranges::any_of(sides.y, on);
}

inline bool has_boundary(const Sides& sides, BoundaryType type) {
  return any_segment(sides, [type](const Segment& segment) { return segment.type == type; });
}

inline bool has_moving_segment(const Sides& sides) {
  return any_segment(sides, [](const Segment& segment) { return segment.where.unsteady; });
}

inline bool has_open_side(const Sides& sides) {
  return has_boundary(sides, BoundaryType::inlet) || has_boundary(sides, BoundaryType::outlet);
}

/// One of the four sides of the domain.
struct SidePlace {
  Axis normal = Axis::x;
  bool upper = false;

  bool operator==(const SidePlace&) const = default;
};

inline constexpr std::array<SidePlace, 4> all_sides{
    {{Axis::x, false}, {Axis::x, true}, {Axis::y, false}, {Axis::y, true}}};

inline const Side& side_at(const Sides& sides, SidePlace place) {
  return sides[place.normal].at(place.upper ? 1 : 0);
}

/// The middle of the face of a side beside the mesh's cell `along`.
PerAxis<double> face_of_side(const Mesh& mesh, SidePlace place, int along);

/// As "boundary.left".
std::string side_key(Axis normal, bool upper);

/// The segment of `side` that holds at the boundary face of cell `along`, or side.size() if none.
/// `shift` moves the face along the side by that many of its widths.
std::size_t segment_at(const Mesh& mesh, Axis normal, bool upper, const Side& side, int along,
                       double t, double shift = 0);

/// The ghost cells of this rank that lie outside the domain.
class Boundaries {
 public:
  /// For the variables from `first` on, which have `roles`. `law` converts prescribed states.
  Boundaries(const Grid& grid, const Sides& sides, std::vector<Role> roles, int first = 0,
             const System* law = nullptr);

  /// Neighbouring faces of this rank's cells, on one segment.
  struct Piece {
    SidePlace side;
    const Segment* segment;
    Range cells;  ///< along the side
    Row given;    ///< at the faces, by the same index
  };

  /// Evaluates what depends on time, unless it is known for t. Throws an Error, on this rank
  /// only, if a prescribed state is not physical.
  void set_time(double t);

  /// Call it after the halo exchange, which the corners depend on.
  void fill(Field& field) const;
  /// The part of that which is prescribed, or else the part which copies cells inside.
  void fill_where(Field& field, bool prescribed) const;

  /// To the flow of a gas, every wall is a mirror, which lets nothing through. For its viscous
  /// fluxes, this reflects the Segment::rubbed variables of the first ghost cells about the wall's
  /// values. `w` has those of row j in the local `columns`.
  void rub(int j, Range columns, Row w) const;

  /// Adds the wave speeds of the prescribed states: an inflow may outrun every cell inside.
  void add_rates(CellStatistics& statistics) const;
  /// The same for the ghost cells of a subsonic inlet, whose pressure is that of `state`.
  void add_inlet_rates(const Field& state, CellStatistics& statistics) const;
  /// The side of this rank with the greatest of those speeds.
  Bottleneck bottleneck() const;

  /// Of `sign` times the primitive values that this rank's sides give to a scalar.
  double greatest_given(int variable, double sign) const;

  /// That which holds beside this rank's cell `along`, as of the latest set_time.
  const Segment& segment(SidePlace side, int along) const;
  /// Those of one type, as of the latest set_time.
  std::vector<Piece> pieces(BoundaryType type);

  /// The sides that change with time, the same on every rank.
  std::vector<Driver> drivers();

 private:
  /// Neighbouring boundary faces under one segment.
  struct Run {
    Range cells;
    const Segment* segment;
  };

  /// Along an edge. Only a prescribed state is evaluated past the ends of its side.
  enum FaceRuns { position, image_position, per_width, face_runs };

  /// One side of this rank's block.
  struct Edge {
    Axis normal;
    bool upper;
    const Side* side;
    bool segments_move;
    bool values_change;
    std::vector<Run> runs;
    /// A row for each layer of ghost cells, along the edge: the given state or zeros, and then the
    /// number of the segment.
    RowBuffer values;
    RowBuffer faces;  ///< the FaceRuns
    RowBuffer scratch;
    double summed_rate = 0;
    double single_rate = 0;
  };

  /// Where `segment` is evaluated for a layer of ghost cells, beside the mesh's cell `along`.
  PerAxis<double> place(Axis normal, bool upper, const Segment& segment, int layer, int along,
                        PerAxis<double> shift = {0, 0}) const;
  Driver driver(Axis normal, bool upper);
  void find_runs(Edge& edge, double t) const;
  void evaluate(Edge& edge, const Run& run, double t) const;
  /// Raises the edge's rates to those of the primitive states `cells` of its first scratch row.
  void add_speeds(Edge& edge, Range cells) const;
  void fill_types(Field& field, std::initializer_list<BoundaryType> types) const;
  /// `along` is the distance between neighbours along the edge. A constant 1 lets the loops use
  /// SIMD.
  template <class Stride>
  void fill(Field& field, const Edge& edge, const Run& run, Stride along) const;
  /// The same for the inlet, outlet or diode of a gas.
  void fill_open(Field& field, const Edge& edge, const Run& run) const;
  /// The local index, along the normal, of a layer of ghost cells.
  int ghost_index(const Edge& edge, int layer) const;

  const Grid& grid_;
  const Sides& sides_;
  std::vector<Role> roles_;
  int first_;
  const System* law_;
  std::vector<Edge> edges_;
  std::optional<double> time_;
};

}  // namespace slipline
