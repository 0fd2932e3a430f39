#pragma once

#include "numerics/methods/methods.hpp"
#include "numerics/time/body_columns.hpp"
#include "solvers/conservation/cut_cell_fluxes.hpp"

namespace slipline {

/// The gas beside the bodies, in this rank's block. Before a sweep it works out the step of the
/// core of the NearWallCells, and the fluxes that the sweep needs from that core. The sweep leaves
/// the core and the solid cells as they were, and afterwards the core is written.
class CutCellScheme {
 public:
  /// Collective. A one-step method takes the fluxes half a step on.
  CutCellScheme(const SolverContext& context, const Boundaries& sides, const MethodEntry& method);

  /// Takes the stable rate and the extents of the state that starts a step.
  void follow(double rate, std::vector<Extent> extents);

  /// Collective. Finds the fluxes of an instant, and its forces.
  void find_fluxes(const Stage& stage, RankReport& report);
  const CutCellFluxes& fluxes() const { return fluxes_; }
  /// Collective. Finds the fluxes of a stage, and the step of the core.
  void prepare(const Stage& stage, RankReport& report);

  /// Holds the cells of a row that the sweep must leave alone, and puts them into its result.
  void hold(const Field& in, Span cells);
  void put_back(Field& out, Span cells) const;
  /// Calls `visit(Span)` for the other cells of the row, or with `with_core` for all that hold
  /// fluid.
  template <class Visit>
  void each_free_part(Span cells, Visit visit, bool with_core = false) const {
    int first = cells.i;
    each_held_part(with_core ? solid_ : held_, cells, [&](Range part) {
      if (part.begin > first) visit(Span{first, cells.j, part.begin - first});
      first = part.end;
    });
    if (cells.i + cells.n > first) visit(Span{first, cells.j, cells.i + cells.n - first});
  }

  /// Some core cells of a row.
  struct Run {
    Span cells;
    std::vector<std::size_t> numbers;
    std::vector<double> widths;  ///< that give the volumes of their fluid, padded as a run
    std::vector<double> arms;    ///< NearWallCells::radius_of each, likewise
  };
  const std::vector<Run>& core() const { return core_; }
  void write(const Stage& stage, const Run& run) const;

  /// The forces and fluxes of the latest step, as the mean that it has taken them with, or of the
  /// latest instant.
  void add_loads(const BodyColumns& columns, Report& report) const;
  /// What has passed at each piece of the bodies, if they move, in the order of CutMesh::each_wall.
  /// Each number is for the whole piece and a unit of time, and is 0 on all but the rank that has
  /// the piece. Those of the state begin at `carried`, and are as in CutCellFluxes::each_piece.
  static constexpr int force_x = 0, force_y = 1, impedance = 2, friction = 3, carried = 4;
  void add_passed(std::span<double> values) const;

  /// As SolutionReader::wall_values, of the latest instant.
  void add_wall_values(std::span<double> values) const;

 private:
  using Ranges = std::vector<std::vector<Range>>;  ///< for each row

  template <class Visit>
  static void each_held_part(const Ranges& rows, Span cells, Visit visit) {
    if (!Range{0, static_cast<int>(rows.size())}.contains(cells.j)) return;
    for (const Range range : rows[cells.j]) {
      const Range part = overlap(range, {cells.i, cells.i + cells.n});
      if (part.size() > 0) visit(part);
    }
  }
  void list_cells();

  /// Has a cell redistribute its angular momentum, and an energy that includes that of its swirl.
  void include_swirl(std::size_t cell, int swirl);
  /// The length of step that the core takes in a stage, of which it keeps the stage's share.
  double whole_step(const Stage& stage) const;

  const Grid& grid_;
  int size_;
  std::vector<std::pair<int, std::string>> surface_fluxes_;
  int flow_size_;
  int changing_;  ///< the variables but for the coefficients of a typed law
  PerAxis<int> momentum_{GasRows::x_momentum, GasRows::y_momentum};
  std::optional<int> swirl_;
  bool has_swirl_energy_;
  double usual_cfl_;
  double usual_step_ = 0;
  ScalarRanges ranges_;
  NearWallCells near_wall_;
  StateRedistribution redistribution_;
  CutCellFluxes fluxes_;
  std::vector<Run> core_;
  Ranges solid_;
  Ranges held_;
  RowBuffer held_values_;
  std::vector<double> loads_;  ///< for each piece of a body, its force and then its surface_fluxes
  std::vector<double> carried_;  ///< for each piece, if bodies move
  bool has_stepped_ = false;
};

}  // namespace slipline
