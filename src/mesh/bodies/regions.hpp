#pragma once

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// A union-find structure over the items 0, 1, ...
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t items) : parents_(items) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// The item that represents the set of `item`.
  std::size_t find(std::size_t item);
  /// Merges the sets of two items. Returns whether the sets were different.
  bool join(std::size_t one, std::size_t another);

 private:
  std::vector<std::size_t> parents_;
};

/// The parts of a mesh that no open face joins: each volume of fluid, and each lump of solid. A
/// Detour does not count.
class Regions {
 public:
  explicit Regions(const Mesh& mesh);

  /// An upper bound, never reached, on the numbers that of() returns.
  std::size_t bound() const { return regions_.size(); }
  std::size_t of(CellIndex cell) const { return regions_[run_of(cell)]; }

 private:
  /// A run is some cells of a row that are plainly in one region.
  std::size_t run_of(CellIndex cell) const;

  std::vector<std::vector<int>> starts_;  ///< by row, the first column of each run
  std::vector<std::size_t> first_runs_;   ///< by row, the number of the first run
  std::vector<std::size_t> regions_;      ///< by run, the number of the region
};

}  // namespace slipline
