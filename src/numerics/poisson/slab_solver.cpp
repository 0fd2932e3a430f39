#include "numerics/poisson/slab_solver.hpp"

#include <limits>

#include "base/error.hpp"

namespace slipline {
namespace {

/// The process grid, seen with x as the transformed axis. The ranks of a row share lines.
struct ProcessRows {
  const Grid& grid;
  Axis transformed;

  int width() const { return grid.ranks()[transformed]; }
  PerAxis<int> own() const {
    const PerAxis<int> place = grid.place_of(grid.comm().rank());
    return {place[transformed], place[other(transformed)]};
  }
  int rank_at(int column, int row) const {
    return transformed == Axis::x ? row * grid.ranks().x + column : column * grid.ranks().x + row;
  }

  /// The block of a rank in this rank's row.
  Box block(int column) const {
    const Box cells = grid.block(rank_at(column, own().y));
    return {cells[transformed], cells[other(transformed)]};
  }
  Box slab(int column) const {
    const Range lines = block(column).y;
    const auto start = [&](int k) {
      return lines.begin + k * (lines.size() / width()) + std::min(k, lines.size() % width());
    };
    return {{0, grid.mesh()[transformed].cells()}, {start(column), start(column + 1)}};
  }
  Range own_lines() const { return slab(own().x).y; }

  SlabRing ring(const AxisLaplacian& across) const {
    return {grid.comm(),
            own().y * width() + own().x,
            [*this](int slab) { return rank_at(slab % width(), slab / width()); },
            across.axis.periodic(),
            across.stride,
            across.chains() < across.stride};
  }
};

}  // namespace

SlabSolver::SlabSolver(const Grid& grid, const Laplacian& laplacian, Axis transformed)
    : grid_(grid),
      transformed_(transformed),
      transform_(make_fourier_transform(laplacian[transformed])),
      slab_(ProcessRows{grid, transformed}.own_lines()),
      spectra_(1, modes(), slab_.size()),
      lines_(laplacian[other(transformed)], slab_,
             ProcessRows{grid, transformed}.ring(laplacian[other(transformed)]),
             transform_->eigenvalues(), transform_->gain(), laplacian.shift) {
  const ProcessRows rows{grid, transformed};
  const bool is_the_slab = transformed == Axis::x && rows.width() == 1;
  block_ = RowBuffer(1, grid.cells(Axis::x), is_the_slab ? 1 : grid.cells(Axis::y));
  if (is_the_slab) return;
  const int line = laplacian[transformed].cells();
  const std::int64_t in_slab = std::int64_t{line} * slab_.size();
  grid.comm().agree([&] {  // MPI counts in int
    constexpr int most = std::numeric_limits<int>::max();
    if (rows.width() == 1 || (in_slab <= most && grid.cells() <= most)) return;
    throw bad_input("the Poisson solver takes at most 2^31 cells a rank; use more ranks");
  });
  to_slab_.emplace(
      SubCommunicator(grid.comm(), rows.own().y, rows.own().x),
      [&](int column) { return rows.block(column); },
      [&](int column) { return rows.slab(column); });
  cells_ = RowBuffer(1, line, slab_.size() + 1);
}

void SlabSolver::solve(const RightHandSide& rhs, Lines solution, const Feedback& feedback) {
  const Lines block = lines_of(block_);
  if (!to_slab_)
    return solve_slab(
        [&](int j) {
          rhs(j, block.data);
          return block.data;
        },
        solution, feedback);
  for (int j = 0; j < grid_.cells(Axis::y); ++j) rhs(j, block[j]);
  const Lines slab = lines_of(cells_);
  to_slab_->forward(view_of(block, transformed_), view_of(slab, Axis::x));
  solve_slab([&](int line) { return slab[line]; }, slab, feedback);
  to_slab_->backward(view_of(slab, Axis::x), view_of(solution, transformed_));
}

void SlabSolver::solve_slab(const std::function<double*(int line)>& rhs, Lines solution,
                            const Feedback& feedback) {
  const auto forward = [&](int line) { transform_->forward(rhs(line), spectra_[line][0]); };
  if (feedback) {
    for (int line = 0; line < slab_.size(); ++line) forward(line);
    read_watched(watched_values_,
                 [&](int line) { copy(spectra_[line], trial_[line], 1, modes()); });
    feedback(watched_values_);
    for (const auto& watched : watched_) {
      const int line = watched.first;
      transform_sources(watched_values_, line);
      transform(spectra_[line], trial_[line], spectra_[line], 1, modes(), std::plus());
    }
  }
  lines_.solve(
      spectra_, {0, modes()}, 1,
      [&](Range rows) {
        if (!feedback) forward(rows.begin);
      },
      [&](Range rows) { transform_->backward(spectra_[rows.begin][0], solution[rows.begin]); });
}

void SlabSolver::watch(const std::vector<PerAxis<int>>& cells) {
  watched_.clear();
  for (std::size_t number = 0; number < cells.size(); ++number) {
    const int line = cells[number][other(transformed_)];
    if (slab_.contains(line))
      watched_[line - slab_.begin].push_back({number, cells[number][transformed_]});
  }
  watched_values_.resize(cells.size());
  if (std::exchange(has_watched_, true)) return;
  trial_ = spectra_;
  line_ = RowBuffer(1, modes());
}

void SlabSolver::respond(std::span<double> values) {
  read_watched(values, [&](int line) { transform_sources(values, line); });
}

void SlabSolver::transform_sources(std::span<const double> sources, int line) {
  const auto watched = watched_.find(line);
  const auto is_zero = [&](Watched each) { return sources[each.number] == 0; };
  if (watched == watched_.end() || std::ranges::all_of(watched->second, is_zero)) {
    std::fill_n(trial_[line][0], modes(), 0.0);
    return;
  }
  double* cells = line_[0][0];
  std::fill_n(cells, modes(), 0.0);
  for (const auto [number, place] : watched->second) cells[place] += sources[number];
  transform_->forward(cells, trial_[line][0]);
}

void SlabSolver::read_watched(std::span<double> values, const std::function<void(int line)>& fill) {
  lines_.solve(
      trial_, {0, modes()}, 1, [&](Range rows) { fill(rows.begin); }, [](Range /*rows*/) {});
  std::ranges::fill(values, 0.0);
  for (const auto& [line, watched] : watched_) {
    transform_->backward(trial_[line][0], line_[0][0]);
    for (const auto [number, place] : watched) values[number] = line_[0][0][place];
  }
}

}  // namespace slipline
