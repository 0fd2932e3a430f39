#include "numerics/poisson/direct_solver.hpp"

#include <limits>
#include <set>

#include "base/error.hpp"
#include "numerics/poisson/layout.hpp"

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

std::unique_ptr<Transform> make_transform(const Communicator& comm, const AxisLaplacian& along) {
  auto fourier = make_fourier_transform(along);
  return fourier ? std::move(fourier) : make_dense_transform(comm, along);
}

Lines lines_of(RowBuffer& buffer, int first) {
  return {buffer[first].data, buffer[first].pitch};
}

std::vector<double> shifted(std::vector<double> eigenvalues, double shift) {
  for (double& eigenvalue : eigenvalues) eigenvalue += shift;
  return eigenvalues;
}

}  // namespace

std::unique_ptr<DirectSolver> DirectSolver::create(const Grid& grid, const Laplacian& laplacian) {
  const std::optional<Axis> axis = transformed_axis(grid.mesh(), grid.ranks());
  return axis ? std::make_unique<DirectSolver>(grid, laplacian, *axis) : nullptr;
}

DirectSolver::Factors::Factors(const DirectSolver& solver, double new_shift)
    : shift(new_shift),
      tridiagonal(solver.across_, solver.slab_, shifted(solver.transform_->eigenvalues(), shift),
                  solver.transform_->gain()),
      coupling(ProcessRows{solver.grid_, solver.transformed_}.ring(solver.across_),
               tridiagonal.two_ports()) {}

void DirectSolver::set_shift(double shift) {
  if (factors_->shift == shift) return;
  std::swap(factors_, spare_factors_);
  if (factors_ && factors_->shift == shift) return;
  factors_.reset();
  factors_ = std::make_unique<Factors>(*this, shift);
}

DirectSolver::DirectSolver(const Grid& grid, const Laplacian& laplacian, Axis transformed)
    : grid_(grid),
      transformed_(transformed),
      across_(laplacian[other(transformed)]),
      transform_(make_transform(grid.comm(), laplacian[transformed])),
      slab_(ProcessRows{grid, transformed}.own_lines()),
      block_stride_{transformed == Axis::x ? 1 : grid.cells(Axis::x),
                    transformed == Axis::x ? grid.cells(Axis::x) : 1},
      spectra_(1, modes(), slab_.size()),
      factors_(std::make_unique<Factors>(*this, laplacian.shift)) {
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
void DirectSolver::solve(const double* rhs, double* solution, const Feedback& feedback) {
  auto* source = const_cast<double*>(rhs);  // only read
  if (!to_slab_)
    return solve_slab({source, block_stride_.y}, {solution, block_stride_.y}, feedback);
  const Lines lines = lines_of(cells_, 0);
  const ArrayView slab{lines.data, {1, lines.pitch}};
  to_slab_->forward({source, block_stride_}, slab);
  solve_slab(lines, lines, feedback);
  to_slab_->backward(slab, {solution, block_stride_});
}

/// A few lines at a time, so that the line solves find their spectra in cache.
void DirectSolver::solve_slab(Lines rhs, Lines solution, const Feedback& feedback) {
  const int lines = slab_.size();
  const int batch = transform_->lines_at_once();
  if (feedback) {
    transform_->forward(rhs, lines_of(spectra_, 0), lines);
    trial_ = spectra_;
    read_watched(watched_values_);
    feedback(watched_values_);
    add_watched(watched_values_);
  }
  const Row sources = factors_->coupling.fresh_sources();
  for (int first = 0; first < lines; first += batch) {
    const int end = std::min(first + batch, lines);
    if (!feedback) transform_->forward(rhs.from(first), lines_of(spectra_, first), end - first);
    for (int k = first; k < end; ++k) factors_->tridiagonal.eliminate(k, spectra_, sources);
  }
  const ConstRow faces = factors_->coupling.solve();
  for (int end = lines; end > 0; end -= batch) {
    const int first = std::max(end - batch, 0);
    for (int k = end; k-- > first;) factors_->tridiagonal.substitute(k, spectra_, faces);
    transform_->backward(lines_of(spectra_, first), solution.from(first), end - first);
  }
}

void DirectSolver::watch(const std::vector<PerAxis<int>>& cells) {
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

void DirectSolver::respond(std::span<double> values) {
  for (int k = 0; k < slab_.size(); ++k) std::fill_n(spectra_[k][0], modes(), 0.0);
  add_watched(values);
  std::swap(trial_, spectra_);
  read_watched(values);
}

void DirectSolver::add_watched(std::span<const double> sources) {
  for (const Range run : watched_lines_) {
    for (int k = run.begin; k < run.end; ++k)
      std::fill_n(trial_cells_[k][0], grid_.mesh()[transformed_].cells(), 0.0);
  }
  for (const auto [number, line, place] : watched_) trial_cells_[line][0][place] += sources[number];
  for (const Range run : watched_lines_) {
    transform_->forward(lines_of(trial_cells_, run.begin), lines_of(trial_, run.begin), run.size());
    for (int k = run.begin; k < run.end; ++k)
      transform(spectra_[k], trial_[k], spectra_[k], 1, modes(), std::plus());
  }
}

void DirectSolver::read_watched(std::span<double> values) {
  const Row sources = factors_->coupling.fresh_sources();
  for (int k = 0; k < slab_.size(); ++k) factors_->tridiagonal.eliminate(k, trial_, sources);
  const ConstRow faces = factors_->coupling.solve();
  for (int k = slab_.size(); !watched_lines_.empty() && k-- > watched_lines_.front().begin;)
    factors_->tridiagonal.substitute(k, trial_, faces);
  for (const Range run : watched_lines_)
    transform_->backward(lines_of(trial_, run.begin), lines_of(trial_cells_, run.begin),
                         run.size());
  std::ranges::fill(values, 0.0);
  for (const auto [number, line, place] : watched_) values[number] = trial_cells_[line][0][place];
}

}  // namespace slipline
