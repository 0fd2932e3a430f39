#include "base/star_forest.hpp"

namespace slipline {

void StarForest::Leaves::add(std::ptrdiff_t leaf, int rank, std::ptrdiff_t root) {
  places.push_back(static_cast<PetscInt>(leaf));
  roots.push_back({rank, static_cast<PetscInt>(root)});
}

StarForest::StarForest(const Communicator& comm, std::ptrdiff_t roots, Leaves leaves) {
  check_petsc(PetscSFCreate(comm.get(), forest_.receive()));
  check_petsc(PetscSFSetType(forest_.get(), PETSCSFBASIC));
  check_petsc(PetscSFSetGraph(forest_.get(), static_cast<PetscInt>(roots),
                              static_cast<PetscInt>(leaves.places.size()), leaves.places.data(),
                              PETSC_COPY_VALUES, leaves.roots.data(), PETSC_COPY_VALUES));
  check_petsc(PetscSFSetUp(forest_.get()));
}

void StarForest::begin(const double* roots, double* leaves) const {
  check_petsc(PetscSFBcastBegin(forest_.get(), MPI_DOUBLE, roots, leaves, MPI_REPLACE));
}

void StarForest::end(const double* roots, double* leaves) const {
  check_petsc(PetscSFBcastEnd(forest_.get(), MPI_DOUBLE, roots, leaves, MPI_REPLACE));
}

void StarForest::fetch(const double* roots, double* leaves) const {
  begin(roots, leaves);
  end(roots, leaves);
}

void StarForest::give_back(const double* leaves, double* roots) const {
  check_petsc(PetscSFReduceBegin(forest_.get(), MPI_DOUBLE, leaves, roots, MPI_REPLACE));
  check_petsc(PetscSFReduceEnd(forest_.get(), MPI_DOUBLE, leaves, roots, MPI_REPLACE));
}

void StarForest::add_back(const double* leaves, double* roots) const {
  check_petsc(PetscSFReduceBegin(forest_.get(), MPI_DOUBLE, leaves, roots, MPI_SUM));
  check_petsc(PetscSFReduceEnd(forest_.get(), MPI_DOUBLE, leaves, roots, MPI_SUM));
}

}  // namespace slipline
