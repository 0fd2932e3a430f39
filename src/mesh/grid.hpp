/// Where the cells are, which rank owns them, and how their values are stored.
///
/// A Mesh is the whole grid, by global index, and every rank has it. A Grid divides it into one
/// block a rank, and a Field holds some variables on a block and on the ghost cells around it.
/// Before a stencil reads a Field, a Halo fetches the ghost cells that other ranks or periodic
/// images own, and then Boundaries fills those outside the domain. A Grid never changes. To share
/// out the work anew, a run makes another, and a Handover carries each Field to its new owners.
#pragma once

#include <petscdm.h>

#include <functional>
#include <optional>
#include <vector>

#include <slipline/detail/statistics.hpp>
#include "base/communicator.hpp"
#include "base/petsc.hpp"
#include "mesh/mesh.hpp"
#include "mesh/rings.hpp"

namespace slipline {

/// The indices begin <= i < end.
struct Range {
  int begin = 0;
  int end = 0;

  bool operator==(const Range&) const = default;
  int size() const { return end - begin; }
  bool contains(int i) const { return i >= begin && i < end; }
  Range widened(int by) const { return {begin - by, end + by}; }
};

/// Some cells of one row: `n` of them, from local cell (i, j) on.
struct Span {
  int i;
  int j;
  int n;
};

using Box = PerAxis<Range>;

inline bool is_empty(const Box& box) {
  return box.x.size() <= 0 || box.y.size() <= 0;
}

inline double cells_in(const Box& box) {
  return is_empty(box) ? 0 : 1.0 * box.x.size() * box.y.size();
}

/// The cells that are in both.
inline Range overlap(Range a, Range b) {
  return {std::max(a.begin, b.begin), std::min(a.end, b.end)};
}
inline Box overlap(const Box& a, const Box& b) {
  return {overlap(a.x, b.x), overlap(a.y, b.y)};
}

/// Along each axis, the first cell of each block, and then the number of cells.
using BlockEdges = PerAxis<std::vector<int>>;

using OwnedDm = PetscOwner<DM, DMDestroy>;

/// Of the process grids of `size` ranks whose blocks have `reach` cells along a divided axis, the
/// one that cuts the fewest faces; of equal ones, that with the fewest ranks along x.
std::optional<PerAxis<int>> squarest_layout(const Mesh& mesh, int size, int reach);

/// A mesh divided among ranks by a PETSc DMDA. Local indices count from this rank's first cell.
class Grid {
 public:
  /// Every block is at least `reach` cells wide along a divided axis. PETSc chooses the process
  /// grid unless `ranks` gives it.
  Grid(const Communicator& comm, Mesh mesh, int reach,
       std::optional<PerAxis<int>> ranks = std::nullopt);

  const Communicator& comm() const { return comm_; }
  const Mesh& mesh() const { return mesh_; }
  bool is_2d() const { return mesh_.dimensions == 2; }
  /// The DMDA of this layout, with one unknown a cell. Its index maps take some 20 bytes a cell, so
  /// the Grid does not keep one. It is never periodic: PETSc could not coarsen it cell-wise.
  OwnedDm make_dm() const;

  /// The layers of ghost cells along an axis.
  int ghosts(Axis axis) const { return axis == Axis::x || is_2d() ? reach_ : 0; }
  PerAxis<int> ghosts() const { return {ghosts(Axis::x), ghosts(Axis::y)}; }
  PerAxis<int> ranks() const;
  /// The DMDA's ownership ranges.
  const BlockEdges& edges() const { return starts_; }
  /// The same mesh and ranks, divided at other `edges`. Every rank must give the same edges.
  Grid with_edges(BlockEdges edges) const;
  /// The rank that owns a cell of the mesh.
  int owner(int i, int j) const;
  /// A rank's cells, by global index.
  Box block(int rank) const;
  /// The column and the row of a rank in the process grid.
  PerAxis<int> place_of(int rank) const { return {rank % ranks().x, rank / ranks().x}; }
  const Box& block() const { return block_; }
  /// A block with the most cells, moved to the origin.
  Box largest_block() const;
  int cells(Axis axis) const { return block_[axis].size(); }
  std::size_t cells() const;

  /// The local indices of the cells and their ghost cells.
  Range with_ghosts(Axis axis) const { return Range{0, cells(axis)}.widened(ghosts(axis)); }
  int global(Axis axis, int local) const { return block_[axis].begin + local; }
  /// Whether this rank's block ends at a side of the domain that is not periodic.
  bool touches(Axis axis, bool upper) const;
  /// The sizes of the cells of local row j, from local cell i on.
  RowGeometry geometry(int i, int j) const;
  /// The same, with a dx and a dy whose product is the volume of a cell, or of its ring or shell.
  RowGeometry volumes(int i, int j) const;
  /// Only if the mesh is curved.
  const Rings& rings() const { return rings_; }
  /// Of local row j.
  FaceShares face_shares(int j, Weighting weighting = Weighting::ring) const {
    return slipline::face_shares(mesh_, global(Axis::y, j), weighting);
  }
  /// Mesh::depth_at the centre of local row j.
  double depth(int j) const {
    return mesh_.is_axisymmetric() ? mesh_.depth_at(mesh_.y.center(global(Axis::y, j))) : 1;
  }

 private:
  /// Null if there are more ranks than cells along an axis.
  OwnedDm make_dm(PerAxis<int> ranks, PerAxis<const PetscInt*> sizes = {}) const;
  /// Takes the layout of a DMDA on `ranks`, if there is one.
  bool divide(PerAxis<int> ranks);
  PerAxis<int> squarest_fit() const;
  /// Finds this rank's block from the edges, and the sizes of its cells.
  void find_block();

  Communicator comm_;
  Mesh mesh_;
  int reach_;
  BlockEdges starts_;
  Box block_;
  Rings rings_;
  RowBuffer widths_;                                ///< dx, 1/dx and Mesh::column_size
  std::vector<std::pair<double, double>> heights_;  ///< dy and 1/dy, from row -margin
};

}  // namespace slipline
