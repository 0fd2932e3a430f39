#include "poisson/direct_solver.hpp"

namespace slipline {
namespace {

/// The dense transform costs 4n flops a cell and 8n^2 bytes a rank. At this n it still beats
/// multigrid several times over, and takes 32 MiB.
constexpr int longest_dense_transform = 2048;

/// Each transpose is a message to every rank, so multigrid must win in the end. This is where the
/// cost model of slipline-scale puts the crossing, for a network with a latency of 2 microseconds.
bool transposes_lose(const Grid& grid) {
  const double ranks = grid.comm().size();
  return ranks > 1024 && 26 * ranks * (ranks - 1024) > static_cast<double>(grid.mesh().cells());
}

/// A rank's share of n things, divided as a DMDA does.
Range share(int n, int rank, int ranks) {
  const auto start = [&](int r) { return r * (n / ranks) + std::min(r, n % ranks); };
  return {start(rank), start(rank + 1)};
}

int mode_count(const Transform& transform) {
  return static_cast<int>(transform.eigenvalues().size());
}

Patch patch_of(RowBuffer& rows) {
  return {rows[0].data, {1, rows[0].pitch}};
}

Lines lines_of(Patch patch) {
  return {patch.data, patch.stride.y};
}

}  // namespace

std::unique_ptr<DirectSolver> DirectSolver::create(const Grid& grid, const Laplacian& laplacian) {
  if (transposes_lose(grid)) return nullptr;
  for (const Axis axis : both_axes) {
    if (auto fourier = make_fourier_transform(laplacian[axis])) {
      return std::make_unique<DirectSolver>(grid, laplacian, axis, std::move(fourier));
    }
  }
  const Axis shorter = laplacian.x.cells() <= laplacian.y.cells() ? Axis::x : Axis::y;
  if (laplacian[shorter].cells() > longest_dense_transform) return nullptr;
  return std::make_unique<DirectSolver>(grid, laplacian, shorter,
                                        make_dense_transform(grid.comm(), laplacian[shorter]));
}

DirectSolver::DirectSolver(const Grid& grid, const Laplacian& laplacian, Axis transformed,
                           std::unique_ptr<Transform> transform)
    : transform_(std::move(transform)),
      lines_(share(laplacian[other(transformed)].cells(), grid.comm().rank(), grid.comm().size())),
      modes_(share(mode_count(*transform_), grid.comm().rank(), grid.comm().size())),
      block_stride_{transformed == Axis::x ? 1 : grid.cells(Axis::x),
                    transformed == Axis::x ? grid.cells(Axis::x) : 1},
      to_lines_(
          grid.comm(),
          [&](int rank) {
            return Box{grid.block(rank)[transformed], grid.block(rank)[other(transformed)]};
          },
          [&](int rank) {
            return Box{{0, laplacian[transformed].cells()},
                       share(laplacian[other(transformed)].cells(), rank, grid.comm().size())};
          }),
      to_modes_(
          grid.comm(),
          [&](int rank) {
            return Box{{0, mode_count(*transform_)},
                       share(laplacian[other(transformed)].cells(), rank, grid.comm().size())};
          },
          [&](int rank) {
            return Box{share(mode_count(*transform_), rank, grid.comm().size()),
                       {0, laplacian[other(transformed)].cells()}};
          }),
      blocks_are_lines_(transformed == Axis::x && to_lines_.is_identity()),
      cells_(1, laplacian[transformed].cells(), blocks_are_lines_ ? 1 : lines_.size() + 1),
      spectra_(1, mode_count(*transform_), to_modes_.is_identity() ? 1 : lines_.size() + 1),
      columns_(1, modes_.size(), laplacian[other(transformed)].cells()),
      tridiagonal_(laplacian[other(transformed)],
                   std::span(transform_->eigenvalues())
                       .subspan(static_cast<std::size_t>(modes_.begin),
                                static_cast<std::size_t>(modes_.size())),
                   transform_->gain()) {}

// NOLINTNEXTLINE(readability-non-const-parameter): written through the Patch
void DirectSolver::solve(const double* rhs, double* solution) {
  const Patch in{const_cast<double*>(rhs), block_stride_};  // only read
  const Patch out{solution, block_stride_};
  const Patch cells = patch_of(cells_);
  const Patch columns = patch_of(columns_);
  const Patch spectra = to_modes_.is_identity() ? columns : patch_of(spectra_);

  if (!blocks_are_lines_) to_lines_.forward(in, cells);
  transform_->forward(lines_of(blocks_are_lines_ ? in : cells), lines_of(spectra), lines_.size());
  if (!to_modes_.is_identity()) to_modes_.forward(spectra, columns);
  tridiagonal_.solve(columns_);
  if (!to_modes_.is_identity()) to_modes_.backward(columns, spectra);
  transform_->backward(lines_of(spectra), lines_of(blocks_are_lines_ ? out : cells), lines_.size());
  if (!blocks_are_lines_) to_lines_.backward(cells, out);
}

}  // namespace slipline
