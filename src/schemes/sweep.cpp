#include "schemes/sweep.hpp"

namespace slipline {

Sweep::Sweep(const Grid& grid, std::unique_ptr<RowUpdate> update, int variables)
    : grid_(grid), update_(std::move(update)), variables_(variables) {
  if (grid.cells(Axis::x) > strip_width) {
    seam_.resize(static_cast<std::size_t>(variables * grid.ghosts(Axis::x)) *
                 static_cast<std::size_t>(grid.cells(Axis::y)));
  }
}

void Sweep::run(const Stage& stage, const Visit& after, const Visit& before) {
  const int cells = grid_.cells(Axis::x);
  const int strips = (cells + strip_width - 1) / strip_width;
  const int width = round_up((cells + strips - 1) / strips, margin);
  for (int first = 0; first < cells; first += width) {
    sweep_strip(stage, {first, std::min(first + width, cells)}, after, before);
  }
}

void Sweep::sweep_strip(const Stage& stage, Range columns, const Visit& after,
                        const Visit& before) {
  const bool in_place = &stage.in == &stage.out;
  const bool follows_seam = in_place && columns.begin > 0;
  const bool leaves_seam = in_place && columns.end < grid_.cells(Axis::x);
  const int reach = grid_.ghosts(Axis::x);

  update_->start(stage, columns);
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    const Span cells{columns.begin, j, columns.size()};
    update_->prepare(j);
    if (before) before(cells);

    double* held = seam_.empty() ? nullptr : seam_.data() + std::ptrdiff_t{j} * variables_ * reach;
    if (follows_seam) swap_seam(stage.out, columns.begin, j, held);
    for (int v = 0; leaves_seam && v < variables_; ++v) {
      std::copy_n(stage.out[j][v] + columns.end - reach, reach, held + std::ptrdiff_t{v} * reach);
    }
    update_->write(j);
    if (after) after(cells);
    if (leaves_seam) swap_seam(stage.out, columns.end, j, held);
  }
}

void Sweep::swap_seam(Field& field, int end, int j, double* held) const {
  const int reach = grid_.ghosts(Axis::x);
  for (int v = 0; v < variables_; ++v) {
    std::swap_ranges(field[j][v] + end - reach, field[j][v] + end,
                     held + std::ptrdiff_t{v} * reach);
  }
}

}  // namespace slipline
