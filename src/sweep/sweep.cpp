#include "sweep/sweep.hpp"

namespace slipline {
namespace {

// Plain loops: most runs are two or three values long.
constexpr auto save_run = [](const double* field, double* held, int n) {
  for (int i = 0; i < n; ++i) held[i] = field[i];
};
constexpr auto swap_run = [](double* field, double* held, int n) {
  for (int i = 0; i < n; ++i) std::swap(field[i], held[i]);
};

/// The boxes that make up `outer` less `inner`.
std::vector<Box> frame_of(const Box& outer, const Box& inner) {
  std::vector<Box> boxes{{outer.x, {outer.y.begin, inner.y.begin}},
                         {outer.x, {inner.y.end, outer.y.end}},
                         {{outer.x.begin, inner.x.begin}, inner.y},
                         {{inner.x.end, outer.x.end}, inner.y}};
  std::erase_if(boxes, [](const Box& box) { return box.x.size() == 0 || box.y.size() == 0; });
  return boxes;
}

}  // namespace

Sweep::Sweep(const Grid& grid, int variables)
    : grid_(grid),
      variables_(variables),
      left_seam_(static_cast<std::size_t>(variables * grid.ghosts(Axis::x)) *
                 static_cast<std::size_t>(grid.cells(Axis::y))),
      right_seam_(left_seam_) {
  cut_into_tiles();
}

void Sweep::cut_into_tiles() {
  const Box block{{0, grid_.cells(Axis::x)}, {0, grid_.cells(Axis::y)}};
  const auto shrunk = [&](Box box) {
    for (const Axis axis : both_axes) {
      if (!grid_.touches(axis, false)) box[axis].begin += grid_.ghosts(axis);
      if (!grid_.touches(axis, true)) box[axis].end -= grid_.ghosts(axis);
    }
    return box;
  };
  Box inner = shrunk(block);
  inner.x.begin = round_up(inner.x.begin, margin);  // whole batches, on their cache lines
  if (inner.x.end < block.x.end) inner.x.end -= inner.x.end % margin;
  const Box core = shrunk(inner);
  if (core.x.size() <= 0 || core.y.size() <= 0) return;  // too small to have an inside

  tiles_.push_back({inner, frame_of(inner, core), {}});
  for (const Box& edge : frame_of(block, inner)) tiles_.push_back({edge, {edge}, {}});
  for (Tile& tile : tiles_) {
    std::size_t cells = 0;
    for (const Box& box : tile.rim) cells += static_cast<std::size_t>(box.x.size() * box.y.size());
    tile.held.resize(cells * static_cast<std::size_t>(variables_));
  }
  tiles_.back().rim.clear();  // no tile comes after it
}

template <class Visitor>
double* Sweep::each_run(Field& field, const Box& box, double* held, Visitor visit) const {
  for (int j = box.y.begin; j < box.y.end; ++j) {
    for (int v = 0; v < variables_; ++v) {
      visit(field[j][v] + box.x.begin, held, box.x.size());
      held += box.x.size();
    }
  }
  return held;
}

void Sweep::run(const Stage& stage, const std::function<void()>& await_ghosts, const Visit& visit) {
  if (!await_ghosts || tiles_.empty()) {
    if (await_ghosts) await_ghosts();
    return sweep_box(stage, {{0, grid_.cells(Axis::x)}, {0, grid_.cells(Axis::y)}}, visit);
  }
  const auto on_rim = [&](Tile& tile, auto action) {
    if (&stage.in != &stage.out) return;
    double* held = tile.held.data();
    for (const Box& box : tile.rim) held = each_run(stage.out, box, held, action);
  };
  for (Tile& tile : tiles_) {
    on_rim(tile, save_run);
    sweep_box(stage, tile.cells, visit);
    on_rim(tile, swap_run);
    if (&tile == &tiles_.front()) await_ghosts();
  }
  for (Tile& tile : tiles_) on_rim(tile, swap_run);
}

void Sweep::sweep_box(const Stage& stage, const Box& box, const Visit& visit) {
  const int strips = (box.x.size() + strip_width - 1) / strip_width;
  const int width = round_up((box.x.size() + strips - 1) / strips, margin);
  for (int first = box.x.begin; first < box.x.end; first += width) {
    sweep_strip(stage, {{first, std::min(first + width, box.x.end)}, box.y}, box.x, visit);
  }
}

void Sweep::sweep_strip(const Stage& stage, const Box& strip, Range box_columns,
                        const Visit& visit) {
  const bool in_place = &stage.in == &stage.out;
  const bool follows_seam = in_place && strip.x.begin > box_columns.begin;
  const bool leaves_seam = in_place && strip.x.end < box_columns.end;
  const int reach = grid_.ghosts(Axis::x);

  std::swap(left_seam_, right_seam_);
  for (int j = strip.y.begin; j < strip.y.end; ++j) {
    const auto on_seam = [&](std::vector<double>& seam, int end, auto action) {
      each_run(stage.out, {{end - reach, end}, {j, j + 1}},
               seam.data() + std::ptrdiff_t{j} * variables_ * reach, action);
    };
    if (leaves_seam) on_seam(right_seam_, strip.x.end, save_run);
    visit(strip, {strip.x.begin, j, strip.x.size()});
    if (follows_seam) on_seam(left_seam_, strip.x.begin, swap_run);
    if (leaves_seam) on_seam(right_seam_, strip.x.end, swap_run);
  }
}

}  // namespace slipline
