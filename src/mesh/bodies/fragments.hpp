#pragma once

#include <deque>
#include <functional>
#include "mesh/bodies/cell_cutter.hpp"
#include "mesh/cell_numbers.hpp"

namespace slipline {

/// The fragments of the cells near the bodies, and the cell that each belongs to.
///
/// A cell has one value. Where a thin part splits it, it keeps one fragment, and each other one
/// joins the neighbour behind its widest gap. So the two sides of the part stay apart, and both
/// keep their shape.
class Fragments {
 public:
  /// `cut` gives the fragments of any cell.
  Fragments(const Mesh& mesh, std::function<std::vector<Fragment>(CellIndex)> cut)
      : mesh_(mesh), cut_(std::move(cut)) {}

  /// Makes the nodes solid that lie in a gap of less than about half a cell, and returns them.
  std::vector<CellIndex> close_crevices(Solids& solids);

  /// Call it once the nodes are final. `near` has every cell that a surface may touch. The `rows`
  /// come with their solid runs, which need be right only in the other cells.
  std::vector<CutMesh::RowOfCells> gather(const std::vector<CellIndex>& near,
                                          std::vector<CutMesh::RowOfCells> rows);

 private:
  struct Known {
    std::vector<Fragment> fragments;
    const Fragment* kept = nullptr;
    bool is_stale = true;
  };
  struct Owner {
    CellIndex cell;
    Point apart;  ///< from its centre to that of the fragment's cell
    bool is_home;
  };

  const Known& known(CellIndex cell);
  const std::vector<Fragment>& of(CellIndex cell) { return known(cell).fragments; }
  bool is_pinched(const Solids& solids, CellIndex node);
  const Fragment* kept_by(CellIndex cell) { return known(cell).kept; }
  /// The fragment on the other side of a gap, in the cell `next`.
  const Fragment* behind(CellIndex next, const Fragment::Gap& gap);
  /// None if no cell can take the fragment, which then counts as solid.
  std::optional<Owner> owner_of(CellIndex cell, const Fragment& fragment);
  void add_to(CutCell& cut, const Owner& owner, CellIndex cell, const Fragment& fragment);
  void add_gap(CutCell& cut, const Owner& owner, CellIndex cell, const Fragment& fragment,
               const Fragment::Gap& gap);

  /// Mends the solid runs of the `rows` in the cells that are known.
  void mark_solid(std::vector<CutMesh::RowOfCells>& rows) const;

  const Mesh& mesh_;
  std::function<std::vector<Fragment>(CellIndex)> cut_;
  CellNumbers numbers_;
  std::deque<Known> known_;
};

}  // namespace slipline
