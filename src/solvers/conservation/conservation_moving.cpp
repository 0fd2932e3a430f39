// What a ConservationSolver does when its bodies have moved.

#include "physics/laws/with_scalars.hpp"
#include "solvers/conservation/conservation_solver.hpp"

namespace slipline {
namespace {

/// A Remap sets no cell that is farther than this from a cut cell of the step, but in a narrow gap.
constexpr int remap_reach = 4;
/// A resistance that is too great only slows the response of a light body. One too small would not
/// keep it stable.
constexpr double resistance_margin = 1.25;

/// From CutCellScheme::add_passed, with `count` numbers for each piece.
std::vector<FluidLoad> loads_of(const Mesh& mesh, const std::vector<double>& passed, int count) {
  std::vector<FluidLoad> loads(mesh.cuts->bodies().size());
  auto next = passed.begin();
  mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
    const auto own = std::exchange(next, next + count);
    const Point arm =
        mesh.cuts->body_of(wall).arm_to(mesh, center_of(mesh, cut.cell) + wall.middle());
    FluidLoad& load = loads[wall.body];
    load.force = load.force +
                 RigidVector::of({own[CutCellScheme::force_x], own[CutCellScheme::force_y]}, arm);
    load.resistance.add(resistance_margin * own[CutCellScheme::impedance],
                        RigidVector::of(wall.normal(), arm));
    for (const Point way : {Point{1, 0}, Point{0, 1}})
      load.resistance.add(resistance_margin * own[CutCellScheme::friction],
                          RigidVector::of(way, arm));
  });
  return loads;
}

/// Takes the energy that each body has `gained` from what its pieces have let through, by area.
void take_energy(const Mesh& mesh, const std::vector<double>& gained, double dt, int count,
                 std::vector<double>& passed) {
  std::vector<double> areas(gained.size());
  mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
    areas[wall.body] += area_of(mesh, cut.cell, wall);
  });
  auto next = passed.begin();
  mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
    std::exchange(next, next + count)[CutCellScheme::carried + GasRows::energy] -=
        gained[wall.body] / dt * area_of(mesh, cut.cell, wall) / areas[wall.body];
  });
}

}  // namespace

std::vector<double> ConservationSolver::passed_at_walls() const {
  std::size_t pieces = 0;
  grid_.mesh().cuts->each_cut([&](const CutCell& cut) { pieces += cut.walls.size(); });
  std::vector<double> passed(pieces * (CutCellScheme::carried + system_.size()));
  cut_cells_.value().add_passed(passed);
  grid_.comm().reduce(passed, MPI_SUM);
  return passed;
}

void ConservationSolver::start_bodies() {
  moving_.value().start(
      loads_of(grid_.mesh(), passed_at_walls(), CutCellScheme::carried + system_.size()));
}

/// Marks the cells that the move may change: all, if a body may come in through a side.
void ConservationSolver::find_unsettled() {
  const Mesh& mesh = grid_.mesh();
  const int width = mesh.x.cells();
  const Range all{0, grid_.cells(Axis::x)};
  unsettled_.assign(static_cast<std::size_t>(grid_.cells(Axis::y)), {all.end, 0});
  const auto include = [&](int row, Range columns) {
    columns = columns.widened(remap_reach);
    if (mesh.x.periodic() && (columns.begin < 0 || columns.end > width)) columns = {0, width};
    for (int j = row - remap_reach; j <= row + remap_reach; ++j) {
      if (!grid_.block().y.contains(mesh.y.image(j))) continue;
      Range& own = unsettled_[mesh.y.image(j) - grid_.block().y.begin];
      own = {std::min(own.begin, std::max(columns.begin - grid_.block().x.begin, 0)),
             std::max(own.end, std::min(columns.end - grid_.block().x.begin, all.end))};
    }
  };
  for (int j = 0; j < mesh.y.cells(); ++j) {
    const std::vector<CutCell>& cuts = mesh.cuts->row(j).cuts;
    if (!cuts.empty()) include(j, {cuts.front().cell.x, cuts.back().cell.x + 1});
  }
  if (moving_.value().may_enter()) std::ranges::fill(unsettled_, all);
}

void ConservationSolver::inspect_settled(const Stage& stage, Span cells, RankReport& report) {
  const Range own = unsettled_[cells.j];
  const int end = cells.i + cells.n;
  const int first = own.size() > 0 ? std::clamp(own.begin, cells.i, end) : end;
  const int last = std::clamp(own.end, first, end);
  inspect_swept(stage.out, {first, cells.j, last - first}, stage.out_time, nullptr, report);
  for (const Range part : {Range{cells.i, first}, Range{last, end}})
    inspect_swept(stage.out, {part.begin, cells.j, part.size()}, stage.out_time, &statistics_,
                  report);
}

/// A swirl is carried as its angular momentum, and its energy with the rest. A volume fraction is
/// only mixed, since it is not compressed.
void ConservationSolver::remap_state(const Remap& remap, const std::vector<double>& passed,
                                     double dt, Field& state, RankReport& report) const {
  const Mesh& mesh = grid_.mesh();
  const int size = system_.size();
  const std::size_t cells = remap.cells().size();
  const std::optional<int> swirl = system_.swirl();
  const bool has_swirl_energy = swirl && system_.has_swirl_energy();
  std::vector<double> values(cells * size);
  for (std::size_t k = 0; k < cells; ++k) {
    const CellIndex cell = remap.cells()[k];
    if (!owns(grid_, cell)) continue;
    const ConstRow q = state[local_index(grid_, cell).y] + local_index(grid_, cell).x;
    for (int v = 0; v < size; ++v) values[v * cells + k] = *q[v] + 0.0;
    if (has_swirl_energy)
      values[GasRows::energy * cells + k] += swirl_energy(*q[GasRows::mass], *q[*swirl]);
    if (swirl)
      values[*swirl * cells + k] *= mesh.y.center(cell.y) + remap.before().centroid(cell).y;
  }
  grid_.comm().reduce(values, MPI_SUM);

  std::vector<std::vector<double>> results;
  std::vector<double> let_through(passed.size() / (CutCellScheme::carried + size));
  for (int v = 0; v < size; ++v) {
    for (std::size_t k = 0; k < let_through.size(); ++k)
      let_through[k] =
          dt * passed[k * (CutCellScheme::carried + size) + CutCellScheme::carried + v];
    bool is_a_fraction = false;
    for (int k = 0; k < system_.materials(); ++k)
      is_a_fraction = is_a_fraction || v == GasRows::fraction(k);
    results.push_back(remap.apply(
        std::span(values).subspan(v * cells, cells),
        is_a_fraction ? std::nullopt : std::optional(std::span<const double>(let_through))));
  }

  for (std::size_t k = 0; k < cells; ++k) {
    const CellIndex cell = remap.cells()[k];
    if (!remap.sets(k) || !owns(grid_, cell)) continue;
    std::array<double, max_variables + margin> q;
    for (int v = 0; v < size; ++v) q[v] = results[v][k] + 0.0;
    if (swirl) q[*swirl] /= mesh.y.center(cell.y) + mesh.cuts->centroid(cell).y;
    if (has_swirl_energy) q[GasRows::energy] -= swirl_energy(q[GasRows::mass], q[*swirl]);
    if (system_.gas()->has_energy() && !system_.gas()->conducts_heat() && q[GasRows::mass] > 0) {
      system_.to_primitive(q.data(), q.data());  // the sound speed belongs to the place
      report.watch([&] {
        physics_.complete("rho", center_of(mesh, cell) + mesh.cuts->centroid(cell), q.data());
      });
      system_.to_conserved(q.data(), q.data());
    }
    for (int v = 0; v < size; ++v)
      state[local_index(grid_, cell).y][v][local_index(grid_, cell).x] = q[v];
  }
}

void ConservationSolver::move_bodies(const Stage& stage, RankReport& report) {
  MovingBodies& bodies = moving_.value();
  const int count = CutCellScheme::carried + system_.size();
  std::vector<double> passed = passed_at_walls();
  if (bodies.has_free_body()) {
    const std::vector<double> gained = bodies.feel(loads_of(grid_.mesh(), passed, count));
    if (system_.gas()->conducts_heat()) take_energy(grid_.mesh(), gained, stage.dt, count, passed);
  }
  remap_state(bodies.move(), passed, stage.dt, stage.out, report);
  follow_bodies();

  for (const Box& box : swept_cells()) {
    for (int j = box.y.begin; j < box.y.end; ++j) {
      const Range part = overlap(box.x, unsettled_[j]);
      inspect_swept(stage.out, {part.begin, j, part.size()}, stage.out_time, &statistics_, report);
    }
  }
  for (const CutCellScheme::Run& run : cut_cells_.value().core())
    inspect(stage.out, run.cells, stage.out_time, &statistics_, report, &run);
}

void ConservationSolver::follow_bodies() {
  cut_cells_.emplace(context_, boundaries_, method_);
  if (before_step_) cut_cells_->follow(rates(*before_step_).stable, extents(*before_step_));
  body_gradients_.reset();
  if (sweep_.stillness().follow_bodies()) still_statistics_.forget();
}

void ConservationSolver::end_step(bool stands) {
  if (moving_ && moving_->end_step(stands)) follow_bodies();
}

}  // namespace slipline
