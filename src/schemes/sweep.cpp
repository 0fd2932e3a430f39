#include "schemes/sweep.hpp"

namespace slipline {
namespace {

struct CellFluxes {
  ConstRow along;
  ConstRow below;
  ConstRow above;
};

/// The two flux differences are added before they touch the state, so that x and y commute. The
/// convex combination is a correction to `base`, which keeps a steady state and the totals exact.
template <Sweep::Result result>
[[gnu::flatten]] void update_row(const Stage& stage, int first, int j, int n, int variables,
                                 CellFluxes fluxes, RowGeometry cells) {
  constexpr bool combine = result == Sweep::Result::combination;
  const double dt = stage.dt;
  const double weight = stage.weight;
  for (int v = 0; v < variables; ++v) {
    const double* along = fluxes.along[v];
    const double* below = fluxes.below[v];
    const double* above = fluxes.above[v];
    const double* in = stage.in[j][v] + first;
    const double* base = combine ? (*stage.base)[j][v] + first : nullptr;
    double* out = stage.out[j][v] + first;
    for_each_batch(n, [&](int i, auto inside) {
      const Batch loss = dt * ((load(along + i + 1) - load(along + i)) * load(cells.per_dx + i) +
                               (load(above + i) - load(below + i)) * cells.per_dy);
      Batch next = result == Sweep::Result::derivative ? -loss : load(in + i) - loss;
      if constexpr (combine)
        next = load(base + i) + weight * (load(in + i) - load(base + i) - loss);
      store(out + i, inside(next, load(out + i)));
    });
  }
}

}  // namespace

Sweep::Sweep(const Grid& grid, std::unique_ptr<FluxScheme> scheme, int variables)
    : grid_(grid),
      scheme_(std::move(scheme)),
      variables_(variables),
      fluxes_(variables, widest_strip(grid), 3) {
  if (grid.cells(Axis::x) > strip_width) {
    seam_.resize(static_cast<std::size_t>(variables * grid.ghosts(Axis::x)) *
                 static_cast<std::size_t>(grid.cells(Axis::y)));
  }
}

void Sweep::run(const Stage& stage, const Inspect& inspect) {
  sweep(stage, stage.base != nullptr ? Result::combination : Result::euler_step, inspect);
}

void Sweep::differentiate(Field& state, Field& rate) {
  sweep({state, nullptr, rate, 1, 1, 0, 0, false}, Result::derivative, {});
}

void Sweep::sweep(const Stage& stage, Result result, const Inspect& inspect) {
  const int cells = grid_.cells(Axis::x);
  const int strips = (cells + strip_width - 1) / strip_width;
  const int width = round_up((cells + strips - 1) / strips, margin);
  for (int first = 0; first < cells; first += width) {
    sweep_strip(stage, result, {first, std::min(first + width, cells)}, inspect);
  }
}

void Sweep::sweep_strip(const Stage& stage, Result result, Range columns, const Inspect& inspect) {
  const bool in_place = &stage.in == &stage.out;
  const bool follows_seam = in_place && columns.begin > 0;
  const bool leaves_seam = in_place && columns.end < grid_.cells(Axis::x);
  const int reach = grid_.ghosts(Axis::x);
  const auto update = result == Result::combination  ? update_row<Result::combination>
                      : result == Result::euler_step ? update_row<Result::euler_step>
                                                     : update_row<Result::derivative>;
  const Row along = fluxes_[0];
  Row below = fluxes_[1];
  Row above = fluxes_[2];

  scheme_->start({&stage.in, columns, stage.dt});
  if (grid_.is_2d()) scheme_->across(-1, below);
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    if (grid_.is_2d()) scheme_->across(j, above);
    scheme_->along(j, along);

    double* held = seam_.empty() ? nullptr : seam_.data() + std::ptrdiff_t{j} * variables_ * reach;
    if (follows_seam) swap_seam(stage.out, columns.begin, j, held);
    for (int v = 0; leaves_seam && v < variables_; ++v) {
      std::copy_n(stage.out[j][v] + columns.end - reach, reach, held + std::ptrdiff_t{v} * reach);
    }
    update(stage, columns.begin, j, columns.size(), variables_, {along, below, above},
           grid_.geometry(columns.begin, j));
    if (inspect) inspect(stage.out[j] + columns.begin, columns.begin, j, columns.size());
    if (leaves_seam) swap_seam(stage.out, columns.end, j, held);
    std::swap(below, above);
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
