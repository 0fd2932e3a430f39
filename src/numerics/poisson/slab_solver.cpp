#include "numerics/poisson/slab_solver.hpp"

#include <limits>
#include <set>

#include "base/error.hpp"

namespace slipline {
namespace {

/// The process grid, seen with x as the transformed axis. The ranks of a row share lines.
struct ProcessRows {
  const Grid& grid;
  Axis transformed;

  int width() const { return grid.ranks()[transformed]; }
  PerAxis<int> own() const {
    const int rank = grid.comm().rank();
    const PerAxis<int> place{rank % grid.ranks().x, rank / grid.ranks().x};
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
      block_stride_{transformed == Axis::x ? 1 : grid.cells(Axis::x),
                    transformed == Axis::x ? grid.cells(Axis::x) : 1},
      spectra_(1, modes(), slab_.size()),
      lines_(laplacian[other(transformed)], slab_,
             ProcessRows{grid, transformed}.ring(laplacian[other(transformed)]),
             transform_->eigenvalues(), transform_->gain(), laplacian.shift) {
  const ProcessRows rows{grid, transformed};
  if (transformed == Axis::x && rows.width() == 1) return;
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

// NOLINTNEXTLINE(readability-non-const-parameter): written through the Lines
void SlabSolver::solve(const double* rhs, double* solution, const Feedback& feedback) {
  auto* source = const_cast<double*>(rhs);  // only read
  if (!to_slab_)
    return solve_slab({source, block_stride_.y}, {solution, block_stride_.y}, feedback);
  const Lines lines = lines_of(cells_);
  const ArrayView slab{lines.data, {1, lines.pitch}};
  to_slab_->forward({source, block_stride_}, slab);
  solve_slab(lines, lines, feedback);
  to_slab_->backward(slab, {solution, block_stride_});
}

void SlabSolver::solve_slab(ConstLines rhs, Lines solution, const Feedback& feedback) {
  const Lines spectra = lines_of(spectra_);
  const auto forward = [&](Range rows) {
    transform_->forward(rhs.from(rows.begin), spectra.from(rows.begin), rows.size());
  };
  if (feedback) {
    forward({0, slab_.size()});
    read_watched(watched_values_);
    feedback(watched_values_);
    add_watched(watched_values_);
  }
  lines_.solve(
      spectra_, {0, modes()}, 1,
      [&](Range rows) {
        if (!feedback) forward(rows);
      },
      [&](Range rows) {
        transform_->backward(spectra.from(rows.begin), solution.from(rows.begin), rows.size());
      });
}

void SlabSolver::watch(const std::vector<PerAxis<int>>& cells) {
  std::set<int> lines;
  for (std::size_t number = 0; number < cells.size(); ++number) {
    const int line = cells[number][other(transformed_)];
    if (!slab_.contains(line)) continue;
    watched_.push_back({number, line - slab_.begin, cells[number][transformed_]});
    lines.insert(line - slab_.begin);
  }
  for (const int line : lines) {
    if (watched_lines_.empty() || watched_lines_.back().end < line)
      watched_lines_.push_back({line, line});
    ++watched_lines_.back().end;
  }
  watched_values_.resize(cells.size());
  trial_ = spectra_;
  trial_cells_ = RowBuffer(1, grid_.mesh()[transformed_].cells(), slab_.size() + 1);
}

void SlabSolver::respond(std::span<double> values) {
  for (int k = 0; k < slab_.size(); ++k) std::fill_n(spectra_[k][0], modes(), 0.0);
  add_watched(values);
  read_watched(values);
}

void SlabSolver::add_watched(std::span<const double> sources) {
  for (const Range run : watched_lines_) {
    for (int k = run.begin; k < run.end; ++k)
      std::fill_n(trial_cells_[k][0], grid_.mesh()[transformed_].cells(), 0.0);
  }
  for (const auto [number, line, place] : watched_) trial_cells_[line][0][place] += sources[number];
  for (const Range run : watched_lines_) {
    transform_->forward(lines_of(trial_cells_).from(run.begin), lines_of(trial_).from(run.begin),
                        run.size());
    for (int k = run.begin; k < run.end; ++k)
      transform(spectra_[k], trial_[k], spectra_[k], 1, modes(), std::plus());
  }
}

void SlabSolver::read_watched(std::span<double> values) {
  lines_.solve(
      trial_, {0, modes()}, 1,
      [&](Range rows) { copy(spectra_[rows.begin], trial_[rows.begin], 1, modes()); },
      [](Range /*rows*/) {});
  for (const Range run : watched_lines_)
    transform_->backward(lines_of(trial_).from(run.begin), lines_of(trial_cells_).from(run.begin),
                         run.size());
  std::ranges::fill(values, 0.0);
  for (const auto [number, line, place] : watched_) values[number] = trial_cells_[line][0][place];
}

}  // namespace slipline
