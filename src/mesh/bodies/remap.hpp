#pragma once

#include <span>
#include <vector>

#include <functional>
#include "mesh/bodies/shape.hpp"
#include "mesh/cell_numbers.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {

/// Carries cell values from the cut cells of one step to those of the next.
///
/// A step holds the walls still, and lets the fluid through them at their own speed. Meanwhile each
/// piece of a wall has swept a quadrilateral, and the parts of those in a cell are exactly what
/// that cell's fluid has gained or lost. So each cell pools its old fluid with what walls have
/// uncovered there, and shares the pool out to its new fluid and to the walls that have covered the
/// rest. The two sides of a thin part have a pool each. What a piece is then left with, of its
/// pools and of what the step let through it, returns to the fluid beside it. That conserves every
/// total, and a uniform state has nothing left over.
///
/// Every rank works all of it out, from the same numbers.
class Remap {
 public:
  /// Whether fluid may cross the k-th face of a side.
  using IsOpen = std::function<bool(SidePlace, int k)>;

  /// `mesh` has the bodies where they are now, and `before` where they were.
  Remap(const Mesh& mesh, const CutMesh& before, IsOpen is_open);

  const CutMesh& before() const { return before_; }
  /// The cells that it reads or sets.
  const std::vector<CellIndex>& cells() const { return numbers_.cells(); }
  /// Whether one of those has a new value, and whether it has any of its old fluid.
  bool sets(std::size_t cell) const { return volumes_[cell] > 0; }
  bool keeps_fluid(std::size_t cell) const { return keeps_fluid_[cell]; }

  /// Returns the new values of one variable in the `cells`, from the old ones. `let_through` has
  /// the amounts that went into each piece of the old walls. Without those, nothing is left over,
  /// and each new value is a mean of old ones.
  std::vector<double> apply(std::span<const double> values,
                            std::optional<std::span<const double>> let_through = {}) const;

 private:
  /// Some fluid that joins a pool, from one of the cells; or that leaves it for one.
  struct Share {
    std::size_t cell;
    double volume;
  };
  /// Where its shares end in ins_, outs_ and left_over_.
  struct Pool {
    std::size_t ins;
    std::size_t outs;
    std::size_t left_over;
  };
  /// What is in one cell of the grid, on its way into the pools.
  struct Item {
    enum class Kind { old_fluid, new_fluid, swept } kind;
    double volume;                         ///< below 0 if it leaves the pool
    Point normal;                          ///< of its walls
    std::optional<std::size_t> cell{};     ///< whose value it has, or gets
    std::optional<std::size_t> landing{};  ///< of a piece that has swept it
  };

  bool is_beside_an_opening(CellIndex cell) const;
  /// `move` is that of the piece's body, about its origin.
  void sweep(const CutCell& cut, const WallPiece& wall, const Placement& move);
  /// The cell with fluid that is nearest to `cell`, on the side of a wall with `normal`.
  CellIndex fluid_near(const CutMesh& cuts, CellIndex cell, Point normal) const;
  std::size_t landing_at(CellIndex cell, Point normal) {
    return landings_.add(fluid_near(*mesh_.cuts, cell, normal));
  }
  void add_fluid(const CutMesh& cuts, CellIndex cell, Item::Kind kind, std::vector<Item>& items);
  void pool_cell(CellIndex cell, std::vector<Item>& items);
  void add_pool(CellIndex cell, std::span<const Item> items);
  void spread_landings();

  const Mesh& mesh_;
  const CutMesh& before_;
  IsOpen is_open_;
  CellNumbers numbers_;
  CellNumbers pooled_;  ///< the cells of the grid whose fluid may have changed
  std::vector<std::pair<std::size_t, Item>> swept_;  ///< by their numbers among those
  std::vector<Pool> pools_;
  std::vector<Share> ins_;
  std::vector<Share> outs_;
  std::vector<Share> left_over_;  ///< of the pools, for the landings
  /// For each piece: its old cell, and the volume that it has uncovered.
  std::vector<Share> uncovered_;
  std::vector<std::size_t> piece_landings_;
  CellNumbers landings_;  ///< the cells that take what is left over
  /// The cells over which each landing spreads that, with the volume of them all.
  std::vector<std::pair<std::size_t, Share>> spreads_;
  std::vector<double> volumes_;
  std::vector<bool> keeps_fluid_;
};

}  // namespace slipline
