#include "numerics/sweep/stillness.hpp"

#include <bit>

#include "mesh/cut_mesh.hpp"

namespace slipline {
namespace {

/// Flow seldom comes to rest, so looking at every step would not pay.
constexpr int steps_between_looks = 32;

/// Whether `cells` of `state` equal `other(v, j, i)`, a batch from column i on. A wall mirrors 0 as
/// -0, which counts as equal.
template <class Other>
bool equals(const Field& state, const Box& cells, Other other) {
  for (int j = cells.y.begin; j < cells.y.end; ++j) {
    Mask differs(false);
    for (int v = 0; v < state.variables(); ++v) {
      const double* run = state[j][v] + cells.x.begin;
      for_each_batch(cells.x.size(), [&](int i, auto inside) {
        const Batch value = other(v, j, cells.x.begin + i);
        differs = differs || ~(inside(load(run + i), value) == value);  // so for a NaN too
      });
    }
    if (any(differs)) return false;
  }
  return true;
}

bool are_equal(const Field& a, const Field& b, const Box& cells) {
  return equals(a, cells, [&](int v, int j, int i) { return load(b[j][v] + i); });
}

bool is_uniform(const Field& state, const Box& cells) {
  const ConstRow first = state[cells.y.begin] + cells.x.begin;
  return equals(state, cells, [first](int v, int /*j*/, int /*i*/) { return Batch(*first[v]); });
}

/// Whether a tile has a zero that is not +0. Adding zero may change the bits of -0, and of a
/// subnormal number, which a step takes for zero.
bool has_odd_zero(const Field& state, const Box& tile) {
  constexpr auto exponent = std::bit_cast<std::uint64_t>(infinity);
  std::uint64_t odd = 0;
  for (int j = tile.y.begin; j < tile.y.end; ++j) {
    for (int v = 0; v < state.variables(); ++v) {
      const double* run = state[j][v];
      for (int i = tile.x.begin; i < tile.x.end; ++i) {
        const auto bits = std::bit_cast<std::uint64_t>(run[i]);
        odd |= (bits & exponent) == 0 ? bits : 0;
      }
    }
  }
  return odd != 0;
}

/// The `depth` indices below `range` (side -1) or above it (side 1).
Range beside(Range range, int side, int depth) {
  return side < 0 ? Range{range.begin - depth, range.begin} : Range{range.end, range.end + depth};
}

/// Calls `visit(values)` for each batch of `cells`, with zeros past their end.
template <class Visit>
void each_batch_of(const Field& state, const Box& cells, Visit visit) {
  const ConstRow first = state[cells.y.begin] + cells.x.begin;
  const int runs = cells.y.size() * state.variables();  // a Field's runs are evenly spaced
  for_each_batch(cells.x.size(), [&](int i, auto inside) {
    for (int run = 0; run < runs; ++run) visit(inside(load(first[run] + i), Batch(0.0)));
  });
}

/// Calls `visit(column, band)` for each tile of `region`.
template <class Visit>
void each_tile(const Box& region, Visit visit) {
  for (int band = region.y.begin; band < region.y.end; ++band) {
    for (int column = region.x.begin; column < region.x.end; ++column) visit(column, band);
  }
}

}  // namespace

Stillness::Stillness(const Grid& grid, std::optional<RestTest> test)
    : grid_(grid),
      test_(std::move(test)),
      reach_(grid.ghosts()),
      awake_(grid),
      with_fluid_(grid),
      may_sleep_(grid),
      motion_(1, widest_strip(grid)) {
  survey();
  awake_ = with_fluid_;
}

void Stillness::survey() {
  const Mesh& mesh = grid_.mesh();
  const Box all = awake_.all();
  may_sleep_ = Tiles(grid_);
  const auto keep_awake = [&](const Box& tiles) {
    each_tile(tiles, [&](int column, int band) { may_sleep_.mark(column, band, false); });
  };
  for (const auto [normal, upper] : test_ ? test_->restless_sides : std::vector<SidePlace>()) {
    Box along = all;
    along[normal] = upper ? Range{along[normal].end - 1, along[normal].end} : Range{0, 1};
    if (grid_.touches(normal, upper)) keep_awake(along);
  }
  if (!mesh.cuts) return;

  const Box& block = grid_.block();
  const int reach = grid_.ghosts(Axis::x) + 1;
  const auto tiles_near = [&](Axis axis, Range cells) {
    return Range{awake_.holding(axis, std::max(cells.begin - reach, 0)),
                 awake_.holding(axis, cells.end + reach - 1) + 1};
  };
  const int period = mesh.x.periodic() ? mesh.x.cells() : 0;
  for (int j = -reach; j < block.y.size() + reach; ++j) {
    const auto keep_near = [&](Range run) {
      for (const int shift : {-period, 0, period}) {
        const Range own{run.begin + shift - block.x.begin, run.end + shift - block.x.begin};
        if (own.end + reach > 0 && own.begin - reach < block.x.size())
          keep_awake({tiles_near(Axis::x, own), tiles_near(Axis::y, {j, j + 1})});
      }
    };
    const CutMesh::RowOfCells& row = mesh.cuts->row(mesh.y.image(grid_.global(Axis::y, j)));
    std::ranges::for_each(row.solid, keep_near);
    for (const CutCell& cut : row.cuts) keep_near({cut.cell.x, cut.cell.x + 1});
  }
  each_tile(all, [&](int column, int band) {
    const Box tile = awake_.cells(column, band);
    const auto covers = [&](Range run) {
      return run.begin <= block.x.begin + tile.x.begin && run.end >= block.x.begin + tile.x.end;
    };
    bool has_fluid = may_sleep_.marked(column, band);
    for (int j = tile.y.begin; j < tile.y.end && !has_fluid; ++j)
      has_fluid = std::ranges::none_of(mesh.cuts->row(block.y.begin + j).solid, covers);
    with_fluid_.mark(column, band, has_fluid);
  });
}

/// A sleeping tile that a body has come near is left to `wake`, which has the rims to save.
bool Stillness::follow_bodies() {
  const Tiles had_fluid = with_fluid_;
  const Tiles could_sleep = may_sleep_;
  survey();
  each_tile(awake_.all(), [&](int column, int band) {
    const bool has_fluid = with_fluid_.marked(column, band);
    if (has_fluid == had_fluid.marked(column, band)) return;
    awake_.mark(column, band, has_fluid);
    ++changes_;
  });
  return with_fluid_ != had_fluid || may_sleep_ != could_sleep;
}

bool Stillness::begin(const Stage& stage) {
  if (!test_) return false;
  // The guard's choice of flux depends on the cell's width, even in uniform gas.
  if (stage.attempt.guard_positivity) {
    wake_all();
    return false;
  }
  if (stage.base != nullptr) return false;
  if (!stage.attempt.reuses_output || stage.dt > longest_step_) wake_all();
  if (steps_to_next_look_-- > 0) return false;
  steps_to_next_look_ = steps_between_looks;
  return true;
}

void Stillness::wake_all() {
  awake_ = with_fluid_;
  rims_.clear();
  changes_ += std::exchange(asleep_, 0);
  longest_step_ = infinity;
  steps_to_next_look_ = 0;
}

/// A probe costs as much as a stage. So after the first look, only the tiles that the last step has
/// left unchanged are probed.
void Stillness::look(const Stage& stage) {
  const RestTest& test = test_.value();
  const Field* unsplit = stage.attempt.unsplit;
  wake(stage.in, awake_.all());
  Tiles uniform = awake_;
  Tiles unchanged = awake_;
  each_tile(awake_.all(), [&](int column, int band) {
    const Box tile = awake_.cells(column, band);
    const bool may_sleep = awake_.marked(column, band) && may_sleep_.marked(column, band) &&
                           (unsplit == nullptr || are_equal(stage.in, *unsplit, tile));
    const bool is_plain =
        may_sleep && test.keeps_uniform &&
        is_uniform(stage.in, {tile.x.widened(reach_.x), tile.y.widened(reach_.y)});
    uniform.mark(column, band, is_plain);
    unchanged.mark(
        column, band,
        may_sleep && !is_plain && test.fluxes &&
            (is_new_ ? !test.keeps_uniform
                     : stage.attempt.reuses_output && are_equal(stage.in, stage.out, tile)));
  });
  if (std::exchange(is_new_, false)) steps_to_next_look_ = 0;

  keep_still_ones(unchanged, test.fluxes, stage, stage.dt);
  if (test.depends_on_dt) keep_still_ones(unchanged, test.fluxes, stage, 2 * stage.dt);
  for (Tiles* tiles : {&uniform, &unchanged}) {
    if (test.sources) keep_still_ones(*tiles, test.sources, stage, 0);
    const std::int64_t before = asleep_;
    put_to_sleep(stage, *tiles);
    if (tiles == &unchanged && test.depends_on_dt && asleep_ > before)
      longest_step_ = min(longest_step_, 2 * stage.dt);
  }
  each_tile(awake_.all(), [&](int column, int band) {
    if (has_awake_neighbour({band, column})) save_rim(stage.in, {band, column});
  });
}

void Stillness::keep_still_ones(Tiles& tiles, const RestTest::Probe& probe, const Stage& stage,
                                double dt) {
  Stage trial = Stage::instant(stage.in, stage.time);
  trial.dt = dt;
  double* motion = motion_[0][0];
  for (const Box& region : tiles.cover(tiles.all())) {
    const Box box = tiles.cells(region);
    for_each_part(box.x, strip_width, [&](Range columns) {
      for (int j = box.y.begin; j < box.y.end; ++j) {
        std::fill_n(motion, round_up(columns.size(), lanes), 0.0);
        probe(trial, {columns, box.y}, j, motion);
        for (int i = 0; i < columns.size(); ++i) {
          if (motion[i] != 0)
            tiles.mark(tiles.holding(Axis::x, columns.begin + i), tiles.holding(Axis::y, j), false);
        }
      }
    });
  }
}

void Stillness::put_to_sleep(const Stage& stage, const Tiles& tiles) {
  each_tile(tiles.all(), [&](int column, int band) {
    const Box tile = tiles.cells(column, band);
    if (!tiles.marked(column, band) || has_odd_zero(stage.in, tile)) return;
    if (stage.attempt.is_split() && has_odd_zero(*stage.attempt.unsplit, tile)) return;
    for (int j = tile.y.begin; j < tile.y.end; ++j) {
      copy(stage.in[j] + tile.x.begin, stage.out[j] + tile.x.begin, stage.in.variables(),
           tile.x.size());
    }
    awake_.mark(column, band, false);
    ++asleep_;
    ++changes_;
  });
}

/// A tile that wakes has not changed yet, so its neighbours can still save their rims.
void Stillness::wake(const Field& state, const Box& region) {
  for (auto next = rims_.begin(); next != rims_.end();) {
    const auto& [tile, rim] = *next;
    const auto [band, column] = tile;
    const bool is_due = region.x.contains(column) && region.y.contains(band);
    if (is_due && (!may_sleep_.marked(column, band) || is_disturbed(state, tile, rim.data()))) {
      awake_.mark(column, band, true);
      --asleep_;
      ++changes_;
      each_tile({{column - 1, column + 2}, {band - 1, band + 2}},
                [&](int near_column, int near_band) {
                  save_rim(state, {near_band, near_column});
                });
    }
    const bool is_watched = !awake_.marked(column, band) && has_awake_neighbour(tile);
    next = is_watched ? std::next(next) : rims_.erase(next);
  }
}

bool Stillness::has_awake_neighbour(Tile tile) const {
  bool found = false;
  each_tile({{tile.second - 1, tile.second + 2}, {tile.first - 1, tile.first + 2}},
            [&](int column, int band) { found = found || awake_.marked(column, band); });
  return found;
}

template <class Visit>
void Stillness::each_rim_part(Tile tile, Visit visit) const {
  const auto [band, column] = tile;
  const Box cells = awake_.cells(column, band);
  for (const int side : {-1, 1}) {
    const bool is_exposed = awake_.marked(column - 1, band + side) ||
                            awake_.marked(column, band + side) ||
                            awake_.marked(column + 1, band + side);
    visit(Box{cells.x.widened(reach_.x), beside(cells.y, side, reach_.y)}, is_exposed);
    visit(Box{beside(cells.x, side, reach_.x), cells.y}, awake_.marked(column + side, band));
  }
}

/// Only if the tile sleeps and has none yet.
void Stillness::save_rim(const Field& state, Tile tile) {
  const auto [band, column] = tile;
  if (awake_.marked(column, band) || !with_fluid_.marked(column, band) || rims_.contains(tile))
    return;
  std::vector<Batch>& rim = rims_[tile];
  each_rim_part(tile, [&](const Box& part, bool /*is_exposed*/) {
    each_batch_of(state, part, [&](const Batch& values) { rim.push_back(values); });
  });
}

/// Only a neighbour that is awake, or lies outside the block, can have changed.
[[gnu::flatten]] bool Stillness::is_disturbed(const Field& state, Tile tile,
                                              const Batch* rim) const {
  Batch changed_bits(0.0);
  each_rim_part(tile, [&](const Box& part, bool is_exposed) {
    if (is_exposed) {
      each_batch_of(state, part, [&](const Batch& values) { changed_bits |= values ^ *rim++; });
    } else {
      rim += std::ptrdiff_t{state.variables()} * part.y.size() *
             (round_up(part.x.size(), lanes) / lanes);
    }
  });
  return std::ranges::any_of(lanes_of(changed_bits),
                             [](double bits) { return std::bit_cast<std::uint64_t>(bits) != 0; });
}

}  // namespace slipline
