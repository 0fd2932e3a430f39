#include "mesh/halo.hpp"

#include <algorithm>
#include <limits>

#include "base/error.hpp"

namespace slipline {
namespace {

/// The length of a Field's storage on a rank with this block.
std::ptrdiff_t storage(const Grid& grid, int variables, const Box& block) {
  return Field::offset(grid, variables, block.x.size(), 0, -margin,
                       block.y.size() + grid.ghosts(Axis::y));
}

void add_leaves(const Grid& grid, int variables, const Halo::Part& part,
                StarForest::Leaves& leaves) {
  const Mesh& mesh = grid.mesh();
  const Box& mine = grid.block();
  const auto with_ghosts = [&](Axis axis) {
    const Range range = mine[axis].widened(part.depth[axis]);
    if (mesh[axis].periodic()) return range;
    return Range{std::max(range.begin, 0), std::min(range.end, mesh[axis].cells())};
  };
  const Box wide{with_ghosts(Axis::x), with_ghosts(Axis::y)};
  const auto offset = [&](const Box& block, int variable, int i, int j) {
    return Field::offset(grid, variables, block.x.size(), variable, i - block.x.begin,
                         j - block.y.begin);
  };
  for (int j = wide.y.begin; j < wide.y.end; ++j) {
    const Range columns = part.corners || mine.y.contains(j) ? wide.x : mine.x;
    for (int v = part.variables.begin; v < part.variables.end; ++v) {
      for (int i = columns.begin; i < columns.end; ++i) {
        if (mine.y.contains(j) && mine.x.contains(i)) {
          i = mine.x.end - 1;
          continue;
        }
        const PerAxis<int> cell{mesh.x.image(i), mesh.y.image(j)};
        const int owner = grid.owner(cell.x, cell.y);
        leaves.add(offset(mine, v, i, j), owner, offset(grid.block(owner), v, cell.x, cell.y));
      }
    }
  }
}

}  // namespace

Halo::Halo(const Grid& grid, int variables, const std::vector<Part>& parts, Profile& profile)
    : profile_(profile) {
  if (storage(grid, variables, grid.largest_block()) > std::numeric_limits<PetscInt>::max()) {
    throw bad_input("a rank's share of {} cells is past PETSc's index range; use more ranks",
                    grid.mesh().describe());
  }
  StarForest::Leaves leaves;
  for (const Part& part : parts) add_leaves(grid, variables, part, leaves);
  forest_ = StarForest(grid.comm(), storage(grid, variables, grid.block()), std::move(leaves));
}

Halo::Halo(const Grid& grid, int variables, Range exchanged, Profile& profile)
    : Halo(grid, variables, {Part{exchanged, grid.ghosts(), true}}, profile) {}

void Halo::begin(Field& field) {
  const Profile::Scope timed(profile_, Phase::halo);
  forest_.begin(field.data(), field.data());
}

void Halo::end(Field& field) {
  const Profile::Scope timed(profile_, Phase::halo);
  forest_.end(field.data(), field.data());
}

}  // namespace slipline
