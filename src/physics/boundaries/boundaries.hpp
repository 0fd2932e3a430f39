#pragma once

#include <optional>

#include "mesh/bottleneck.hpp"
#include "mesh/field.hpp"
#include "physics/boundaries/condition.hpp"

namespace slipline {

/// Applies the conditions of the sides: it fills the ghost cells of this rank that lie outside the
/// domain.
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
    Row given;    ///< the values at the faces, by slot and by the same index
  };

  /// Evaluates what depends on time, unless it is known for t. Throws an Error, on this rank
  /// only, if a prescribed state is not physical.
  void set_time(double t);

  /// Call it after the halo exchange, which the corners depend on.
  void fill(Field& field) const;
  /// The two halves of `fill`: the ghost cells that are given, and those that follow the cells
  /// inside.
  void fill_given(Field& field) const;
  void fill_derived(Field& field) const;

  /// Reflects the viscous_dirichlet variables of the first ghost cells about the walls' values. `w`
  /// has the GasRows::viscous_variables of row j in the local `columns`.
  void impose_viscous_values(int j, Range columns, Row w) const;

  /// Adds the wave speeds of the prescribed states: an inflow may outrun every cell inside.
  void add_rates(CellStatistics& statistics) const;
  /// Adds the wave speeds of the ghost cells that a GhostRule makes from `state`.
  void add_ghost_rates(const Field& state, CellStatistics& statistics) const;
  /// The side of this rank with the greatest given speed.
  Bottleneck bottleneck() const;

  /// The greatest of `sign` times the primitive values that this rank's sides give to a scalar.
  double greatest_given(int variable, double sign) const;

  /// The segment that holds beside this rank's cell `along`, as of the latest set_time.
  const Segment& segment(SidePlace side, int along) const;
  /// The faces whose condition has a `trait`, as of the latest set_time.
  std::vector<Piece> pieces(bool BoundaryCondition::*trait);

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
  /// Calls `visit(layer, ghost state)` for the first `layers` ghost cells beside face k, by the
  /// GhostRule.
  template <class Visit>
  void apply_rule(const Field& field, const Edge& edge, const Segment& segment, int k, int layers,
                  Visit visit) const;
  void fill_by_rule(Field& field, const Edge& edge, const Run& run) const;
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
