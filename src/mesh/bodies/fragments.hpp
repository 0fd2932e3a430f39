#pragma once

#include "mesh/bodies/cell_cutter.hpp"

namespace slipline {

/// The fragments of the cells near the bodies, and the cell that each belongs to.
///
/// A cell has one value. Where a thin part splits it, it keeps one fragment, and each other one
/// joins the neighbour behind its widest gap. So the two sides of the part stay apart, and both
/// keep their shape.
class Fragments {
 public:
  explicit Fragments(Solids& solids) : solids_(solids), mesh_(solids.mesh()) {}

  /// Makes the nodes solid that lie in a gap of less than about half a cell, and returns them.
  std::vector<CellIndex> close_crevices();
  /// Call it once the nodes are final.
  std::vector<CutMesh::RowOfCells> gather();

 private:
  using Key = std::pair<int, int>;  ///< a row and a column

  struct Owner {
    CellIndex cell;
    Point apart;  ///< from its centre to that of the fragment's cell
    bool is_home;
  };

  const std::vector<Fragment>& of(CellIndex cell);
  bool is_pinched(CellIndex node);
  /// The fragment that a cell keeps. It keeps none of two that are alike, which keeps a symmetry.
  const Fragment* kept_by(CellIndex cell);
  /// The fragment on the other side of a gap, in the cell `next`.
  const Fragment* behind(CellIndex next, const Fragment::Gap& gap);
  /// None if no cell can take the fragment, which then counts as solid.
  std::optional<Owner> owner_of(CellIndex cell, const Fragment& fragment);
  void add_to(CutCell& cut, const Owner& owner, CellIndex cell, const Fragment& fragment);
  void add_gap(CutCell& cut, const Owner& owner, CellIndex cell, const Fragment& fragment,
               const Fragment::Gap& gap);

  Solids& solids_;
  const Mesh& mesh_;
  std::map<Key, std::vector<Fragment>> fragments_;
};

}  // namespace slipline
