#pragma once

#include <petscsf.h>

#include <vector>

#include "base/communicator.hpp"
#include "base/petsc.hpp"

namespace slipline {

/// A fixed pattern of copies between arrays of doubles on different ranks, with one message to each
/// partner. In PETSc's words each leaf is a copy of a root, which may be on the same rank.
class StarForest {
 public:
  struct Leaves {
    void add(std::ptrdiff_t leaf, int rank, std::ptrdiff_t root);

    std::vector<PetscInt> places;
    std::vector<PetscSFNode> roots;
  };

  StarForest() = default;
  /// Collective. `roots` is the length of this rank's array of roots.
  StarForest(const Communicator& comm, std::ptrdiff_t roots, Leaves leaves);

  /// Copies roots to leaves. Between begin() and end(), the copied entries must be left alone.
  void begin(const double* roots, double* leaves) const;
  void end(const double* roots, double* leaves) const;
  void fetch(const double* roots, double* leaves) const;
  /// Copies leaves to roots. Each root must have one leaf.
  void give_back(const double* leaves, double* roots) const;
  /// Adds the leaves to their roots.
  void add_back(const double* leaves, double* roots) const;

 private:
  PetscOwner<PetscSF, PetscSFDestroy> forest_;
};

}  // namespace slipline
