#pragma once

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// Items that are joined into ever larger groups.
class Groups {
 public:
  explicit Groups(std::size_t items) : leaders_(items) {
    std::iota(leaders_.begin(), leaders_.end(), 0);
  }

  /// The same item for all of a group.
  std::size_t leader(std::size_t item);
  /// Returns whether the two were apart.
  bool join(std::size_t one, std::size_t another);

 private:
  std::vector<std::size_t> leaders_;
};

/// The parts of a mesh between which nothing flows: each volume of fluid, and each lump of solid.
class Regions {
 public:
  explicit Regions(const Mesh& mesh);

  /// The numbers of regions are below this.
  std::size_t bound() const { return regions_.size(); }
  std::size_t of(CellIndex cell) const { return regions_[run_of(cell)]; }

 private:
  /// A run is some cells of a row that are plainly in one region.
  std::size_t run_of(CellIndex cell) const;

  std::vector<std::vector<int>> starts_;  ///< of the runs of each row
  std::vector<std::size_t> first_runs_;   ///< of each row
  std::vector<std::size_t> regions_;      ///< of each run
};

}  // namespace slipline
