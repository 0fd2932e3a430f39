#include "solvers/conservation/cut_cell_scheme.hpp"

namespace slipline {

CutCellScheme::CutCellScheme(const SolverContext& context, const Boundaries& sides, bool one_step)
    : grid_(context.grid),
      size_(context.system.size()),
      near_wall_(grid_.mesh()),
      redistribution_(grid_, near_wall_, context.system, context.profile),
      fluxes_(context, near_wall_, sides, one_step, redistribution_),
      held_values_(size_, grid_.cells(Axis::x)) {
  list_cells();
  fluxes_.each_force([&](int body, Point /*force*/) { forces_.push_back({body, {0, 0}}); });
}

void CutCellScheme::list_cells() {
  held_ = solid_ = solid_runs(grid_);
  for (const auto& [cells, numbers] : near_wall_.own_runs(grid_, true)) {
    std::vector<double> widths(numbers.size() + margin);
    for (std::size_t k = 0; k < numbers.size(); ++k)
      widths[k] = near_wall_.cells()[numbers[k]].volume /
                  (grid_.geometry(0, cells.j).dy * grid_.depth(cells.j));
    core_.push_back({cells, numbers, std::move(widths)});
    held_[cells.j].push_back({cells.i, cells.i + cells.n});
  }
  for (std::vector<Range>& row : held_) std::ranges::sort(row, {}, &Range::begin);
}

/// The forces follow the convex combinations of the stages, so their impulse is just what the gas
/// loses.
void CutCellScheme::find_fluxes(const Stage& stage, RankReport& report) {
  fluxes_.find(stage, report);
  auto sum = forces_.begin();
  fluxes_.each_force([&](int /*body*/, Point force) {
    sum->second = stage.base != nullptr ? stage.weight * (sum->second + force) : force;
    ++sum;
  });
}

void CutCellScheme::add_forces(const ForceColumns& columns, Report& report) const {
  for (const auto& [body, force] : forces_) columns.add(body, force, report);
}

void CutCellScheme::prepare(const Stage& stage, RankReport& report) {
  find_fluxes(stage, report);
  for (const Run& run : core_) {
    ConstRow q = stage.in[run.cells.j] + run.cells.i;
    for (const std::size_t cell : run.numbers) {
      for (int v = 0; v < size_; ++v) redistribution_.state(cell)[v] = *q[v];
      fluxes_.find_gain(cell, stage.dt, redistribution_.gain(cell));
      for (const Axis axis : both_axes)
        fluxes_.profiles().find_conserved_slopes(cell, axis, redistribution_.slope(axis, cell));
      q = q + 1;
    }
  }
  redistribution_.redistribute();

  // No sweep visits the inside of a large body, so a field that is new has nothing there.
  if (std::exchange(has_stepped_, true) && stage.attempt.reuses_output) return;
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    hold(stage.in, {0, j, grid_.cells(Axis::x)});
    put_back(stage.out, {0, j, grid_.cells(Axis::x)});
  }
}

void CutCellScheme::hold(const Field& in, Span cells) {
  each_held_part(held_, cells, [&](Range part) {
    copy(in[cells.j] + part.begin, held_values_[0] + part.begin, size_, part.size());
  });
}

void CutCellScheme::put_back(Field& out, Span cells) const {
  each_held_part(held_, cells, [&](Range part) {
    for (int v = 0; v < size_; ++v) {
      for_each_batch(part.size(), [from = held_values_[0][v] + part.begin,
                                   to = out[cells.j][v] + part.begin](int i, auto inside) {
        store(to + i, inside(load(from + i), load(to + i)));
      });
    }
  });
}

void CutCellScheme::write(const Stage& stage, const Run& run) const {
  std::array<double, max_variables + margin> result{};
  int i = run.cells.i;
  const Row out = stage.out[run.cells.j];
  for (const std::size_t cell : run.numbers) {
    redistribution_.find_result(cell, result.data());
    for (int v = 0; v < size_; ++v) {
      const double stepped = result[v];
      const double base = stage.base != nullptr ? (*stage.base)[run.cells.j][v][i] : stepped;
      out[v][i] = base + stage.weight * (stepped - base);
    }
    ++i;
  }
}

}  // namespace slipline
