#pragma once

#include <optional>

#include "mesh/bottleneck.hpp"
#include "mesh/continuation.hpp"
#include "mesh/field.hpp"
#include "mesh/strip.hpp"
#include "physics/boundaries/condition.hpp"

namespace slipline {

/// Applies the conditions of the sides: it fills the ghost cells of this rank that lie outside the
/// domain, but for those of GasOpenings.
class Boundaries {
 public:
  /// For the variables from `first` on, which have `roles`. `law` converts prescribed states.
  Boundaries(const Grid& grid, const Sides& sides, std::vector<Role> roles, int first = 0,
             const System* law = nullptr);

  /// Neighbouring faces of this rank's cells, on one segment.
  struct Piece {
    SidePlace side;
    const Segment* segment;
    Range cells;     ///< along the side
    ConstRow given;  ///< the values at the faces, by slot and by the same index
  };

  /// Evaluates what depends on time, unless it is known for t. Throws an Error, on this rank
  /// only, if a prescribed state is not physical.
  void set_time(double t);
  double time() const { return time_.value_or(0); }

  /// Call it after the halo exchange, which the corners depend on.
  void fill(Field& field) const;
  /// The two halves of `fill`: the ghost cells that are given, and those that follow the cells
  /// inside.
  void fill_given(Field& field) const;
  void fill_derived(Field& field) const;

  /// Makes the first ghost cells right for the diffusion in a gas. `w` has the `variables` of row j
  /// in the local `columns`, as GasRows::viscous_variables or as mass fractions. `row_at` gives
  /// another such row.
  void impose_on_diffusion(int j, Range columns, Row w, std::span<const int> variables,
                           const std::function<ConstRow(int j)>& row_at) const;

  /// Calls `visit(i, segment, given)` for each of `cells`, counted from the first, that has a face
  /// on `side` whose segment passes `test`.
  template <class Test, class Visit>
  void each_face(SidePlace side, Span cells, Test test, Visit visit) const {
    const Range columns{cells.i, cells.i + cells.n};
    const int first = inside_of(grid_, side);
    const bool is_along_x = side.normal == Axis::y;
    if (is_along_x ? cells.j != first : !columns.contains(first)) return;
    const Range along = is_along_x ? columns : Range{cells.j, cells.j + 1};
    for (const Edge& edge : edges_) {
      if (edge.normal != side.normal || edge.upper != side.upper) continue;
      for (const Run& run : edge.runs) {
        if (!std::invoke(test, *run.segment)) continue;
        for (int k = std::max(along.begin, run.cells.begin); k < std::min(along.end, run.cells.end);
             ++k)
          visit((is_along_x ? k : first) - cells.i, *run.segment, edge.values[0] + k);
      }
    }
  }
  /// The same for the faces of FluxScheme::x_fluxes(j) or y_fluxes(j), as `visit(side, i, segment,
  /// given)`.
  template <class Test, class Visit>
  void each_face(Axis axis, const Strip& strip, int j, Test test, Visit visit) const {
    for (const bool upper : {false, true}) {
      const SidePlace side{axis, upper};
      const Span cells{strip.columns.begin, axis == Axis::y && !upper ? j + 1 : j, strip.width()};
      each_face(side, cells, test, [&](int i, const Segment& segment, ConstRow given) {
        visit(side, i + (axis == Axis::x && upper ? 1 : 0), segment, given);
      });
    }
  }

  /// Adds the wave speeds of the prescribed states: an inflow may outrun every cell inside.
  void add_rates(CellStatistics& statistics) const;
  /// The side of this rank with the greatest given speed.
  Bottleneck bottleneck() const;

  /// The greatest of `sign` times the primitive values that this rank's sides give to a scalar.
  double greatest_given(int variable, double sign) const;

  /// The segment that holds beside this rank's cell `along`, as of the latest set_time.
  const Segment& segment(SidePlace side, int along) const;
  /// The faces whose condition has a `trait`, as of the latest set_time. They may go on for `reach`
  /// faces beside the cells of other ranks, or of a periodic image.
  std::vector<Piece> pieces(const std::function<bool(const Segment&)>& trait, int reach = 0) const;
  Role role(int variable) const { return roles_.at(static_cast<std::size_t>(variable)); }
  const Sides& sides() const { return sides_; }
  const Grid& grid() const { return grid_; }

  /// The sides that change with time, the same on every rank.
  std::vector<Forcing> forcings();

 private:
  /// Neighbouring boundary faces under one segment.
  struct Run {
    Range cells;
    const Segment* segment;
  };

  /// Along an edge. Only a prescribed state is evaluated past the ends of its side.
  enum FaceRuns { position, image_position, per_width, face_runs };

  /// One side of this rank's block.
  struct Edge : SidePlace {
    const Side* side;
    int slots;  ///< the most values that a segment gives

    bool segments_move;
    bool values_change;
    std::vector<Run> runs;
    /// A row for each layer of ghost cells, along the edge: the given values or zeros, and then the
    /// number of the segment.
    RowBuffer values;
    RowBuffer faces;  ///< the FaceRuns
    RowBuffer scratch;
    double summed_rate = 0;
    double single_rate = 0;
  };

  /// Where `segment` is evaluated for a layer of ghost cells, beside the mesh's cell `along`.
  PerAxis<double> place(SidePlace side, const Segment& segment, int layer, int along,
                        PerAxis<double> shift = {0, 0}) const;
  Forcing forcing(SidePlace place);
  /// The names of the slots of a side: the longest list of any of its segments.
  Names slots_of(const Side& side) const;
  void find_runs(Edge& edge, double t) const;
  void evaluate(Edge& edge, const Run& run, double t) const;
  /// Raises the edge's rates to those of the primitive states `cells` of its first scratch row.
  void add_speeds(Edge& edge, Range cells) const;
  /// Fills the ghost cells of the segments that pass `test`.
  template <class Test>
  void fill_if(Field& field, Test test) const;
  /// `along` is the distance between neighbours along the edge. A constant 1 lets the loops use
  /// SIMD.
  template <class Stride>
  void fill(Field& field, const Edge& edge, const Run& run, Stride along) const;
  /// Lets the normal momentum of a mirror keep its sign where gas leaves.
  void give_way(Field& field, const Edge& edge, const Run& run) const;

  const Grid& grid_;
  const Sides& sides_;
  std::vector<Role> roles_;
  int first_;
  const System* law_;
  std::vector<Edge> edges_;
  std::optional<double> time_;
};

}  // namespace slipline
