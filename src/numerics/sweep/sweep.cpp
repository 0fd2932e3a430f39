#include "numerics/sweep/sweep.hpp"

namespace slipline {

Sweep::Sweep(const Grid& grid, int variables, bool overlaps, std::optional<RestTest> test)
    : grid_(grid), variables_(variables), stillness_(grid, std::move(test)), swept_{tiles().all()} {
  const Box all = tiles().all();
  Box inner = all;
  for (const Axis axis : both_axes) {
    if (grid.ghosts(axis) == 0) continue;
    if (!grid.touches(axis, false)) ++inner[axis].begin;
    if (!grid.touches(axis, true)) --inner[axis].end;
  }
  if (!overlaps || is_empty(inner)) {
    regions_ = {{all, true}};
    return;
  }
  regions_ = {{inner, false},
              {{all.x, {0, inner.y.begin}}, true},
              {{all.x, {inner.y.end, all.y.end}}, true},
              {{{0, inner.x.begin}, inner.y}, true},
              {{{inner.x.end, all.x.end}, inner.y}, true}};
  std::erase_if(regions_, [](const Region& region) { return is_empty(region.tiles); });
}

void Sweep::run(const Stage& stage, const std::function<void()>& await_ghosts, const Visit& visit) {
  bool waiting = static_cast<bool>(await_ghosts);
  swept_.clear();
  held_spans_.clear();
  held_values_.clear();
  for (Region& region : regions_) {
    if (region.needs_ghosts && std::exchange(waiting, false)) await_ghosts();
    stillness_.wake(stage.in, region.tiles);
    if (std::exchange(region.changes, stillness_.changes()) != stillness_.changes()) {
      region.cover = tiles().cover(region.tiles);
    }
    for (const Box& box : region.cover) {
      sweep_box(stage, tiles().cells(swept_.emplace_back(box)), tiles().cells(region.tiles), visit);
    }
  }
  if (waiting) await_ghosts();
  swap_held(stage.out, 0);
}

/// What comes after a strip lies above it, to its right in the same box, or in another region.
void Sweep::sweep_box(const Stage& stage, const Box& box, const Box& region, const Visit& visit) {
  for_each_part(box.x, strip_width, [&](Range columns) {
    const Box strip{columns, box.y};
    Box core = strip;
    for (const Axis axis : both_axes) {
      const auto [begin, end] = strip[axis];
      const bool follows = axis == Axis::y || end < box.x.end || end == region.x.end;
      if (begin > 0 && begin == region[axis].begin) core[axis].begin += grid_.ghosts(axis);
      if (end < grid_.cells(axis) && follows) core[axis].end -= grid_.ghosts(axis);
    }
    sweep_strip(stage, strip, &stage.in == &stage.out ? core : strip, visit);
  });
}

void Sweep::sweep_strip(const Stage& stage, const Box& strip, const Box& core, const Visit& visit) {
  for (int j = strip.y.begin; j < strip.y.end; ++j) {
    const Span row{strip.x.begin, j, strip.x.size()};
    const std::size_t first = held_spans_.size();
    if (core.y.contains(j)) {
      save_edge(stage.out, {strip.x.begin, j, core.x.begin - strip.x.begin});
      save_edge(stage.out, {core.x.end, j, strip.x.end - core.x.end});
    } else {
      save_edge(stage.out, row);
    }
    visit(strip, row);
    swap_held(stage.out, first);
  }
}

void Sweep::save_edge(const Field& field, Span cells) {
  if (cells.n == 0) return;
  held_spans_.push_back(cells);
  for (int v = 0; v < variables_; ++v) {
    const double* run = field[cells.j][v] + cells.i;
    held_values_.insert(held_values_.end(), run, run + cells.n);
  }
}

void Sweep::swap_held(Field& field, std::size_t first) {
  double* held = held_values_.data() + held_values_.size();
  for (std::size_t k = held_spans_.size(); k-- > first;) {
    const auto [i, j, n] = held_spans_[k];
    for (int v = variables_; v-- > 0;) {
      held -= n;
      std::swap_ranges(held, held + n, field[j][v] + i);
    }
  }
}

}  // namespace slipline
