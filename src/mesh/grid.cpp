#include "mesh/grid.hpp"

#include <petscdmda.h>

#include <algorithm>
#include <numeric>

#include "base/error.hpp"

namespace slipline {
namespace {

bool fits(const Mesh& mesh, PerAxis<int> ranks, int reach) {
  return std::ranges::all_of(both_axes, [&](Axis axis) {
    return ranks[axis] == 1 || mesh[axis].cells() / ranks[axis] >= reach;
  });
}

}  // namespace

std::optional<PerAxis<int>> squarest_layout(const Mesh& mesh, int size, int reach) {
  const auto cost = [&](PerAxis<int> ranks) {
    return 1.0 * ranks.x * mesh.y.cells() + 1.0 * ranks.y * mesh.x.cells();
  };
  std::optional<PerAxis<int>> best;
  for (int along_x = 1; along_x <= size; ++along_x) {
    const PerAxis<int> ranks{along_x, size / along_x};
    if (ranks.x * ranks.y != size || !fits(mesh, ranks, reach)) continue;
    if (!best || cost(ranks) < cost(*best)) best = ranks;
  }
  return best;
}

Grid::Grid(const Communicator& comm, Mesh mesh, int reach, std::optional<PerAxis<int>> ranks)
    : comm_(comm), mesh_(std::move(mesh)), reach_(reach) {
  if (ranks) {
    if (std::int64_t{ranks->x} * ranks->y != comm.size()) {
      throw bad_input("parallel.ranks = [{}, {}] needs {} ranks, and this run has {}", ranks->x,
                      ranks->y, std::int64_t{ranks->x} * ranks->y, comm.size());
    }
    if (!fits(mesh_, *ranks, reach) || !divide(*ranks)) {
      throw bad_input(
          "parallel.ranks = [{}, {}] is more ranks than {} cells can carry: a rank needs {} "
          "cells along each divided axis",
          ranks->x, ranks->y, mesh_.describe(), reach);
    }
  } else {
    const PerAxis<int> fallback = squarest_fit();
    if (!divide({PETSC_DECIDE, PETSC_DECIDE}) || !fits(mesh_, this->ranks(), reach)) {
      if (!divide(fallback)) throw std::logic_error("the DMDA refused a layout that fits");
    }
  }
  find_block();
}

Grid Grid::with_edges(BlockEdges edges) const {
  Grid other = *this;
  other.starts_ = std::move(edges);
  other.find_block();
  return other;
}

void Grid::find_block() {
  block_ = block(comm_.rank());
  heights_.clear();
  const Axis radial = mesh_.radial_axis();
  if (mesh_.is_curved()) rings_ = Rings(mesh_, block_[radial].begin, cells(radial));
  widths_ = RowBuffer(mesh_.is_curved() ? 3 : 2, cells(Axis::x));
  for (int i = -margin; i < cells(Axis::x) + margin; ++i) {
    widths_[0][0][i] = mesh_.x.width(global(Axis::x, i));
    widths_[0][1][i] = 1 / widths_[0][0][i];
    if (mesh_.is_curved()) widths_[0][2][i] = mesh_.column_size(global(Axis::x, i));
  }
  for (int j = -margin; j < cells(Axis::y) + margin; ++j) {
    const double height = mesh_.y.width(global(Axis::y, j));
    heights_.emplace_back(height, is_2d() ? 1 / height : 0.0);
  }
}

PerAxis<int> Grid::squarest_fit() const {
  const auto best = squarest_layout(mesh_, comm_.size(), reach_);
  if (!best) {
    throw bad_input(
        "{} ranks are more than a grid of {} cells can carry: a rank needs {} cells along each "
        "divided axis; use fewer ranks or more cells",
        comm_.size(), mesh_.describe(), reach_);
  }
  return *best;
}

OwnedDm Grid::make_dm() const {
  PerAxis<std::vector<PetscInt>> sizes;
  for (const Axis axis : both_axes) {
    sizes[axis].resize(starts_[axis].size());
    std::adjacent_difference(starts_[axis].begin(), starts_[axis].end(), sizes[axis].begin());
  }
  return make_dm(ranks(), {&sizes.x[1], &sizes.y[1]});
}

OwnedDm Grid::make_dm(PerAxis<int> ranks, PerAxis<const PetscInt*> sizes) const {
  OwnedDm dm;
  check_petsc(DMDACreate2d(comm_.get(), DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR,
                           mesh_.x.cells(), mesh_.y.cells(), ranks.x, ranks.y, 1, 1, sizes.x,
                           sizes.y, dm.receive()));
  const QuietPetscErrors quiet;
  const PetscErrorCode code = DMSetUp(dm.get());
  if (code == PETSC_ERR_ARG_OUTOFRANGE) return {};
  check_petsc(code);
  return dm;
}

bool Grid::divide(PerAxis<int> ranks) {
  const OwnedDm dm = make_dm(ranks);
  if (dm.get() == nullptr) return false;
  PerAxis<PetscInt> counts{};
  PerAxis<const PetscInt*> sizes{};
  check_petsc(DMDAGetInfo(dm.get(), nullptr, nullptr, nullptr, nullptr, &counts.x, &counts.y,
                          nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr));
  check_petsc(DMDAGetOwnershipRanges(dm.get(), &sizes.x, &sizes.y, nullptr));
  for (const Axis axis : both_axes) {
    starts_[axis] = {0};
    for (PetscInt k = 0; k < counts[axis]; ++k) {
      starts_[axis].push_back(starts_[axis].back() + static_cast<int>(sizes[axis][k]));
    }
  }
  return true;
}

PerAxis<int> Grid::ranks() const {
  return {static_cast<int>(starts_.x.size()) - 1, static_cast<int>(starts_.y.size()) - 1};
}

int Grid::owner(int i, int j) const {
  const auto slot = [](const std::vector<int>& starts, int cell) {
    return static_cast<int>(std::ranges::upper_bound(starts, cell) - starts.begin()) - 1;
  };
  return slot(starts_.y, j) * ranks().x + slot(starts_.x, i);
}

Box Grid::block(int rank) const {
  const auto column = static_cast<std::size_t>(place_of(rank).x);
  const auto row = static_cast<std::size_t>(place_of(rank).y);
  return {{starts_.x[column], starts_.x[column + 1]}, {starts_.y[row], starts_.y[row + 1]}};
}

Box Grid::largest_block() const {
  Box largest;
  for (const Axis axis : both_axes) {
    for (std::size_t k = 1; k < starts_[axis].size(); ++k) {
      largest[axis].end = std::max(largest[axis].end, starts_[axis][k] - starts_[axis][k - 1]);
    }
  }
  return largest;
}

std::size_t Grid::cells() const {
  return static_cast<std::size_t>(cells(Axis::x)) * static_cast<std::size_t>(cells(Axis::y));
}

bool Grid::touches(Axis axis, bool upper) const {
  if (mesh_[axis].periodic() || ghosts(axis) == 0) return false;
  return upper ? block_[axis].end == mesh_[axis].cells() : block_[axis].begin == 0;
}

RowGeometry Grid::geometry(int i, int j) const {
  const auto [height, per_height] = heights_[margin + j];
  RowGeometry row{widths_[0][0] + i, widths_[0][1] + i, height, per_height};
  if (!mesh_.is_curved()) return row;
  row.radial = rings_.radial();
  row.spread = rings_.of(Rings::spread, i, j);
  row.arm = rings_.of(Rings::radius, i, j);
  return row;
}

RowGeometry Grid::volumes(int i, int j) const {
  RowGeometry row = geometry(i, j);
  if (!mesh_.is_curved()) return row;
  row.dx = widths_[0][2] + i;
  row.dy *= depth(j);
  return row;
}

}  // namespace slipline
