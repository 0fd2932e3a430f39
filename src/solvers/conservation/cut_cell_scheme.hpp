#pragma once

#include "numerics/time/force_columns.hpp"
#include "solvers/conservation/band_fluxes.hpp"

namespace slipline {

/// The gas beside the bodies, in this rank's block. Before a sweep it works out the step of the
/// band's core, and the fluxes that the sweep needs from it. The sweep leaves the core and the
/// solid cells as they were, and afterwards the core is written.
class CutCellScheme {
 public:
  /// Collective. The arguments are those of BandFluxes.
  CutCellScheme(const Grid& grid, const Band& band, const System& system, const Boundaries& sides,
                const SchemeOptions& options, const Forces& forces, bool one_step,
                Profile& profile);

  /// Collective. Finds the fluxes of an instant, and its forces.
  void find_fluxes(const Stage& stage, RankReport& report);
  const BandFluxes& fluxes() const { return fluxes_; }
  /// Collective. The same, and the step of the core.
  void prepare(const Stage& stage, RankReport& report);

  /// Holds the cells of a row that the sweep must leave alone, and puts them into its result.
  void hold(const Field& in, Span cells);
  void put_back(Field& out, Span cells) const;
  /// Calls `visit(Span)` for the rest of them, or with `with_core` for all that hold fluid.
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
  };
  const std::vector<Run>& core() const { return core_; }
  void write(const Stage& stage, const Run& run) const;

  /// The forces of the latest step, as the mean that it has taken them with, or of the latest
  /// instant.
  void add_forces(const ForceColumns& columns, Report& report) const;

 private:
  using Ranges = std::vector<std::vector<Range>>;  ///< for each row

  template <class Visit>
  static void each_held_part(const Ranges& rows, Span cells, Visit visit) {
    if (!Range{0, static_cast<int>(rows.size())}.contains(cells.j)) return;
    for (const Range range : *(rows.begin() + cells.j)) {
      const Range part{std::max(range.begin, cells.i), std::min(range.end, cells.i + cells.n)};
      if (part.size() > 0) visit(part);
    }
  }
  void list_cells(const Band& band);

  const Grid& grid_;
  int size_;
  StateRedistribution pools_;
  BandFluxes fluxes_;
  std::vector<Run> core_;
  Ranges solid_;
  Ranges held_;
  RowBuffer held_values_;
  std::vector<std::pair<int, Point>> forces_;  ///< on each piece of a body
  bool has_stepped_ = false;
};

}  // namespace slipline
