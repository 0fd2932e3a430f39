#include "numerics/poisson/strip_solver.hpp"

#include <numeric>

#include "numerics/poisson/redistribution.hpp"

namespace slipline {
namespace {

StripLayout strip_layout(const Grid& grid, const Laplacian& laplacian, Axis cut) {
  const PerAxis<int> in_grid = grid.place_of(grid.comm().rank());
  const PerAxis<int> place{in_grid[cut], in_grid[other(cut)]};
  return {{laplacian[cut], laplacian[other(cut)]},
          {grid.block()[cut], grid.block()[other(cut)]},
          place,
          grid.comm(),
          SubCommunicator(grid.comm(), place.y, place.x),
          SubCommunicator(grid.comm(), place.x, place.y),
          StripPlan(grid.edges()[cut])};
}

}  // namespace

StripSolver::StripSolver(const Grid& grid, const Laplacian& laplacian, Axis cut)
    : cut_(cut), layout_(strip_layout(grid, laplacian, cut)) {
  int modes = 0;
  for (int level = 0; level < layout_.plan.levels(); ++level) {
    levels_.push_back(std::make_unique<StripLevel>(layout_, level, laplacian.shift));
    modes = std::max(modes, levels_.back()->modes());
  }
  const Box& block = layout_.block;
  spectra_ = RowBuffer(1, modes, block.y.size());
  rows_ = RowBuffer(1, grid.cells(Axis::x),
                    is_streamed() ? StripLevel::rows_at_once : grid.cells(Axis::y));
  if (cut == Axis::y) turned_ = RowBuffer(1, block.x.size(), block.y.size());
  const AxisLaplacian& along = layout_.laplacian.x;
  for (const Range strip : layout_.plan.strips(0, layout_.place.x)) {
    const double link = along.half_link(along.axis.image(strip.begin - 1), true) +
                        along.half_link(strip.begin, false);
    resistances_.push_back(1 / link);
  }
  resistances_.resize(static_cast<std::size_t>(layout_.plan.slots()));
  faces_.resize(resistances_.size() * static_cast<std::size_t>(block.y.size()));
  link_edges();
}

void StripSolver::link_edges() {
  const Box& block = layout_.block;
  const GridAxis& axis = layout_.laplacian.x.axis;
  const std::ptrdiff_t slots = std::ssize(resistances_);
  const int own = layout_.plan.slot(block.x.end, layout_.place.x);
  StarForest::Leaves leaves;
  for (int j = 0; j < block.y.size() && (axis.periodic() || block.x.end < axis.cells()); ++j)
    leaves.add(j * slots + own, (layout_.place.x + 1) % layout_.row.size(), j * slots);
  upper_edge_ = StarForest(layout_.row, std::ssize(faces_), std::move(leaves));
}

void StripSolver::set_shift(double shift) {
  for (const auto& level : levels_) level->set_shift(shift);
}

void StripSolver::reduce(const StripLevel::Cells& cells) {
  if (is_kept()) levels_.front()->reduce(cells, spectra_, faces_.data());
}

/// A source on a face also raises that face above its two cells.
void StripSolver::solve_faces() {
  double* faces = faces_.data();
  const int top = layout_.plan.levels() - 1;
  for (int level = 1; level <= top; ++level) {
    if (level == layout_.plan.first_shared()) upper_edge_.add_back(faces, faces);
    levels_[level]->take_sources(faces);
    if (level < top) levels_[level]->reduce({}, spectra_, faces);
  }
  for (auto line = faces_.begin(); line != faces_.end(); line += std::ssize(resistances_))
    std::transform(resistances_.begin(), resistances_.end(), line, line, std::multiplies());
  for (int level = top; level > 0; --level) {
    levels_[level]->expand({}, true, spectra_, faces, {});
    if (level == layout_.plan.first_shared()) upper_edge_.fetch(faces, faces);
  }
}

void StripSolver::solve(const RightHandSide& rhs, Lines solution, const Feedback& feedback) {
  const Box& block = layout_.block;
  Lines lines = lines_of(rows_);
  const auto fetch = [&](Range rows) {
    for (int j = rows.begin; j < rows.end; ++j) rhs(j, lines[j - rows.begin]);
    return ConstLines(lines);
  };
  if (is_streamed()) return solve_lines(fetch, solution, feedback);
  fetch({0, block[other(cut_)].size()});
  const auto stored = [&](Range rows) { return ConstLines(lines.from(rows.begin)); };
  if (cut_ == Axis::x) return solve_lines(stored, solution, feedback);
  copy_box(view_of(lines, cut_), view_of(lines_of(turned_), Axis::x), block);
  lines = lines_of(turned_);
  solve_lines(stored, lines, feedback);
  copy_box(view_of(lines, Axis::x), view_of(solution, cut_), block);
}

void StripSolver::solve_lines(const std::function<ConstLines(Range rows)>& rhs, Lines solution,
                              const Feedback& feedback) {
  std::ranges::fill(faces_, 0.0);
  reduce({rhs});
  if (feedback) {
    kept_faces_ = faces_;
    read_watched({is_kept() ? nullptr : rhs, {}, watched_columns_}, true, watched_values_);
    feedback(watched_values_);
    set_spots(watched_values_);
    std::swap(faces_, kept_faces_);
    reduce({{}, spots_, watched_columns_});
  }
  solve_faces();
  levels_.front()->expand(
      {is_kept() ? nullptr : rhs, std::span(spots_).first(feedback ? spots_.size() : 0)}, true,
      spectra_, faces_.data(), solution);
}

/// The ranks that share lines along y must leave out the same strips.
void StripSolver::watch(const std::vector<PerAxis<int>>& cells) {
  const Box& block = layout_.block;
  watched_columns_ = {block.x.size(), 0};
  numbers_.clear();
  spots_.clear();
  for (std::size_t number = 0; number < cells.size(); ++number) {
    if (!block.x.contains(cells[number][cut_])) continue;
    const int i = cells[number][cut_] - block.x.begin;
    watched_columns_ = {std::min(watched_columns_.begin, i), std::max(watched_columns_.end, i + 1)};
    if (block.y.contains(cells[number][other(cut_)])) numbers_.push_back(number);
  }
  std::ranges::stable_sort(numbers_, {},
                           [&](std::size_t number) { return cells[number][other(cut_)]; });
  for (const std::size_t number : numbers_)
    spots_.push_back(
        {cells[number][cut_] - block.x.begin, cells[number][other(cut_)] - block.y.begin, 0});
  watched_values_.resize(cells.size());
}

void StripSolver::respond(std::span<double> values) {
  set_spots(values);
  const StripLevel::Cells cells{{}, spots_, watched_columns_};
  std::ranges::fill(faces_, 0.0);
  reduce(cells);
  read_watched(cells, false, values);
}

void StripSolver::set_spots(std::span<const double> sources) {
  for (std::size_t k = 0; k < spots_.size(); ++k) spots_[k].value = sources[numbers_[k]];
}

void StripSolver::read_watched(const StripLevel::Cells& cells, bool is_whole,
                               std::span<double> values) {
  solve_faces();
  levels_.front()->expand(cells, is_whole, spectra_, faces_.data(), {});
  std::ranges::fill(values, 0.0);
  for (std::size_t k = 0; k < spots_.size(); ++k)
    values[numbers_[k]] = levels_.front()->value_at(spots_[k].i, spots_[k].j, is_whole, spectra_);
}

}  // namespace slipline
