#include "grid/halo.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"

namespace slipline {
namespace {

/// The length of a Field's storage on a rank with this block.
std::ptrdiff_t storage(const Grid& grid, int variables, const Box& block) {
  return Field::offset(grid, variables, block.x.size(), 0, -margin,
                       block.y.size() + grid.ghosts(Axis::y));
}

}  // namespace

Halo::Halo(const Grid& grid, int variables, Range exchanged, Profile& profile) : profile_(profile) {
  // Rank 0 has the largest block, so all ranks decide alike.
  if (storage(grid, variables, grid.block(0)) > std::numeric_limits<PetscInt>::max()) {
    throw bad_input("a rank's share of {} cells is past PETSc's index range; use more ranks",
                    grid.mesh().describe());
  }
  const Mesh& mesh = grid.mesh();
  const Box& mine = grid.block();
  const auto with_ghosts = [&](Axis axis) {
    Range range = mine[axis].widened(grid.ghosts(axis));
    if (!mesh[axis].periodic()) {
      range = {std::max(range.begin, 0), std::min(range.end, mesh[axis].cells())};
    }
    return range;
  };
  const Box wide{with_ghosts(Axis::x), with_ghosts(Axis::y)};

  std::vector<PetscInt> leaves;
  std::vector<PetscSFNode> roots;
  const auto offset = [&](const Box& block, int variable, int i, int j) {
    return static_cast<PetscInt>(Field::offset(grid, variables, block.x.size(), variable,
                                               i - block.x.begin, j - block.y.begin));
  };
  for (int j = wide.y.begin; j < wide.y.end; ++j) {
    for (int v = exchanged.begin; v < exchanged.end; ++v) {
      for (int i = wide.x.begin; i < wide.x.end; ++i) {
        if (mine.y.contains(j) && mine.x.contains(i)) {
          i = mine.x.end - 1;
          continue;
        }
        const PerAxis<int> cell{mesh.x.image(i), mesh.y.image(j)};
        const int owner = grid.owner(cell.x, cell.y);
        leaves.push_back(offset(mine, v, i, j));
        roots.push_back({owner, offset(grid.block(owner), v, cell.x, cell.y)});
      }
    }
  }
  check_petsc(PetscSFCreate(grid.comm().get(), star_forest_.receive()));
  check_petsc(PetscSFSetType(star_forest_.get(), PETSCSFBASIC));
  check_petsc(PetscSFSetGraph(star_forest_.get(),
                              static_cast<PetscInt>(storage(grid, variables, mine)),
                              static_cast<PetscInt>(leaves.size()), leaves.data(),
                              PETSC_COPY_VALUES, roots.data(), PETSC_COPY_VALUES));
  check_petsc(PetscSFSetUp(star_forest_.get()));
}

void Halo::begin(Field& field) {
  const Profile::Scope timed(profile_, Phase::halo);
  double* values = field.data();
  check_petsc(PetscSFBcastBegin(star_forest_.get(), MPI_DOUBLE, values, values, MPI_REPLACE));
}

void Halo::end(Field& field) {
  const Profile::Scope timed(profile_, Phase::halo);
  double* values = field.data();
  check_petsc(PetscSFBcastEnd(star_forest_.get(), MPI_DOUBLE, values, values, MPI_REPLACE));
}

}  // namespace slipline
