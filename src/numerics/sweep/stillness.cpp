#include "numerics/sweep/stillness.hpp"

#include <bit>

#include "mesh/cut_mesh.hpp"

namespace slipline {
namespace {

/// Flow seldom comes to rest to the bit, so looking at every step would not pay.
constexpr int steps_between_looks = 32;

/// Whether all `cells` equal the first cell of `tile`. A wall mirrors 0 as -0, which counts as
/// equal.
bool equals_tile(const Field& state, const Box& cells, const Box& tile) {
  for (int j = cells.y.begin; j < cells.y.end; ++j) {
    Mask differs(false);
    for (int v = 0; v < state.variables(); ++v) {
      const Batch value(state[tile.y.begin][v][tile.x.begin]);
      const double* run = state[j][v] + cells.x.begin;
      for_each_batch(cells.x.size(), [&](int i, auto inside) {
        differs = differs || !(inside(load(run + i), value) == value);  // so for a NaN too
      });
    }
    if (any(differs)) return false;
  }
  return true;
}

/// Whether a uniform tile has a zero that is not +0. Adding zero may change the bits of -0, and of
/// a subnormal number, which a step takes for zero.
bool has_odd_zero(const Field& state, const Box& tile) {
  std::uint64_t bits = 0;
  for (int v = 0; v < state.variables(); ++v) {
    if (std::isnormal(state[tile.y.begin][v][tile.x.begin])) continue;
    for (int j = tile.y.begin; j < tile.y.end; ++j) {
      const double* run = state[j][v];
      for (int i = tile.x.begin; i < tile.x.end; ++i) bits |= std::bit_cast<std::uint64_t>(run[i]);
    }
  }
  return bits != 0;
}

/// The `depth` indices below `range` (side -1) or above it (side 1), or itself (side 0).
Range beside(Range range, int side, int depth) {
  if (side == 0) return range;
  return side < 0 ? Range{range.begin - depth, range.begin} : Range{range.end, range.end + depth};
}

}  // namespace

Stillness::Stillness(const Grid& grid)
    : reach_(grid.ghosts()), awake_(grid), with_fluid_(grid), may_sleep_(grid) {
  const Mesh& mesh = grid.mesh();
  if (!mesh.cuts) return;
  const int band_reach = grid.ghosts(Axis::x) + 1;
  for (int band = 0; band < awake_.all().y.end; ++band) {
    for (int column = 0; column < awake_.all().x.end; ++column) {
      const Box tile = awake_.cells(column, band);
      bool has_fluid = false;
      bool is_clear = true;
      for (int j = tile.y.begin - band_reach; j < tile.y.end + band_reach; ++j) {
        for (int i = tile.x.begin - band_reach; i < tile.x.end + band_reach; ++i) {
          const CellIndex cell{mesh.x.image(grid.global(Axis::x, i)),
                               mesh.y.image(grid.global(Axis::y, j))};
          const bool is_solid = mesh.cuts->is_solid(cell);
          has_fluid = has_fluid || (!is_solid && tile.x.contains(i) && tile.y.contains(j));
          is_clear = is_clear && !is_solid && mesh.cuts->cut(cell) == nullptr;
        }
      }
      with_fluid_.mark(column, band, has_fluid);
      may_sleep_.mark(column, band, is_clear);
    }
  }
  awake_ = with_fluid_;
}

void Stillness::begin(const Stage& stage) {
  // The guard's choice of flux depends on the cell's width, even in uniform gas.
  if (stage.attempt.guard_positivity) return wake_all();
  if (stage.base != nullptr) return;
  if (!stage.attempt.reuses_output) wake_all();
  if (steps_to_next_look_-- > 0) return;
  steps_to_next_look_ = steps_between_looks;
  put_to_sleep(stage);
}

void Stillness::wake_all() {
  awake_ = with_fluid_;
  changes_ += std::exchange(asleep_, 0);
  steps_to_next_look_ = 0;
}

/// Only cells of the block are looked at here. The ghost cells are left to `wake`.
void Stillness::put_to_sleep(const Stage& stage) {
  const Box all = awake_.all();
  const Box block = awake_.cells(all);
  for (int band = 0; band < all.y.end; ++band) {
    for (int column = 0; column < all.x.end; ++column) {
      if (!awake_.marked(column, band) || !may_sleep_.marked(column, band)) continue;
      const Box tile = awake_.cells(column, band);
      const Box around = overlap({tile.x.widened(reach_.x), tile.y.widened(reach_.y)}, block);
      if (!equals_tile(stage.in, around, tile) || has_odd_zero(stage.in, tile)) continue;
      for (int j = tile.y.begin; j < tile.y.end; ++j) {
        copy(stage.in[j] + tile.x.begin, stage.out[j] + tile.x.begin, stage.in.variables(),
             tile.x.size());
      }
      awake_.mark(column, band, false);
      ++asleep_;
      ++changes_;
    }
  }
}

void Stillness::wake(const Field& state, const Box& region) {
  if (asleep_ == 0) return;
  for (int band = region.y.begin; band < region.y.end; ++band) {
    const auto any_awake = [&](int column) {
      return awake_.marked(column, band - 1) || awake_.marked(column, band) ||
             awake_.marked(column, band + 1);
    };
    for (int column = region.x.begin; column < region.x.end; ++column) {
      if (awake_.marked(column, band) || !with_fluid_.marked(column, band)) continue;
      if (!any_awake(column - 1) && !any_awake(column) && !any_awake(column + 1)) continue;
      if (!is_disturbed(state, column, band)) continue;
      awake_.mark(column, band, true);
      --asleep_;
      ++changes_;
    }
  }
}

/// Only a neighbour that is awake, or lies outside the block, can have changed.
bool Stillness::is_disturbed(const Field& state, int column, int band) const {
  const Box tile = awake_.cells(column, band);
  for (const int up : {-1, 0, 1}) {
    for (const int right : {-1, 0, 1}) {
      if (!awake_.marked(column + right, band + up)) continue;
      const Box cells{beside(tile.x, right, reach_.x), beside(tile.y, up, reach_.y)};
      if (!equals_tile(state, cells, tile)) return true;
    }
  }
  return false;
}

}  // namespace slipline
