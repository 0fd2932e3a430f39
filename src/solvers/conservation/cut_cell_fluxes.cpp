#include "solvers/conservation/cut_cell_fluxes.hpp"

#include "numerics/methods/scalar_flux.hpp"
#include "physics/boundaries/surfaces.hpp"
#include "physics/laws/with_scalars.hpp"

namespace slipline {

namespace {

/// A low-Mach flux needs a guard at shocks, which only the sweep has. An interface needs a contact.
std::string flux_beside_bodies(const SolverContext& context) {
  if (!context.scheme.flux_traits().is_low_mach) return context.scheme.flux;
  return context.system.materials() > 0 ? "hllc" : "knp";
}

}  // namespace

std::vector<const NearWallCells::Face*> CutCellFluxes::own_faces(const Grid& grid,
                                                                 const NearWallCells& near_wall) {
  const auto is_own = [&](std::optional<std::size_t> cell) {
    return cell && owns(grid, near_wall.cells()[*cell].index);
  };
  std::vector<const NearWallCells::Face*> faces;
  for (const Axis axis : both_axes) {
    for (const NearWallCells::Face& face : near_wall.faces()) {
      if (face.normal == axis && std::ranges::any_of(face.cells, is_own)) faces.push_back(&face);
    }
  }
  return faces;
}

std::vector<std::size_t> CutCellFluxes::cells_at_faces() const {
  std::vector<std::size_t> cells;
  for (const NearWallCells::Face* face : faces_) {
    for (const std::optional<std::size_t> cell : face->cells) {
      if (cell) cells.push_back(*cell);
    }
  }
  std::ranges::sort(cells);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

CutCellFluxes::CutCellFluxes(const SolverContext& context, const NearWallCells& near_wall,
                             const Boundaries& sides, bool one_step, const ScalarRanges& ranges,
                             const StateRedistribution& redistribution)
    : grid_(context.grid),
      near_wall_(near_wall),
      system_(context.system),
      sides_(sides),
      redistribution_(redistribution),
      one_step_(one_step),
      flux_(system_.numerical_fluxes(flux_beside_bodies(context))),
      guarded_flux_(system_.numerical_fluxes("kt")),
      faces_(own_faces(grid_, near_wall)),
      profiles_(context, near_wall, ranges, cells_at_faces()),
      surfaces_(near_wall.cells().size()) {
  const Mesh& mesh = grid_.mesh();
  if (context.physics.reach() > 0) diffusion_.emplace(context, near_wall, profiles_);
  for (const Axis axis : both_axes)
    replacements_[axis].resize(static_cast<std::size_t>(grid_.cells(Axis::y)) + 1);
  for (std::size_t k = 0; k < faces_.size(); ++k) list_face(k);
  std::size_t count = 0;
  mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
    const std::size_t number = count++;
    if (!owns(grid_, cut.cell)) return;
    const std::size_t cell = near_wall.number_of(cut.cell);
    const Point place = center_of(mesh, cut.cell) + wall.middle();
    const double area = area_of(mesh, cut.cell, wall);
    const Point reach = wall.middle() - cut.centroid;
    surfaces_[cell].push_back({faces_.size() + walls_.size(), area, wall.normal(), reach, place.y});
    walls_.push_back({cell, wall.normal(), reach, area, &condition_on(mesh, wall)});
    pieces_.push_back({wall.body, number, place});
  });
  fluxes_ = NearWallValues(faces_.size() + walls_.size(), system_.flux_size());
  carried_ = NearWallValues(pieces_.size(), system_.size());
  rows_ = RowBuffer(system_.flux_size(), static_cast<int>(faces_.size() + walls_.size()), 3);
}

/// A sweep needs the faces of its own cells, and for a flux through a side, those on the side.
void CutCellFluxes::list_face(std::size_t k) {
  const NearWallCells::Face& face = *faces_[k];
  for (const bool is_above : {false, true}) {
    const std::optional<std::size_t> cell = face.cells.at(is_above ? 1 : 0);
    if (!cell || !owns(grid_, near_wall_.cells()[*cell].index)) continue;
    const bool is_core = near_wall_.cells()[*cell].is_core;
    const Point reach = face.reach.at(is_above ? 1 : 0);
    const GridAxis& radii = grid_.mesh().y;
    double arm = near_wall_.radius_of(*cell) + reach.y;
    if (face.normal == Axis::y && system_.swirl()) {  // as the sweep has it
      const int row = radii.cell_at(arm);
      arm = moment_arm(radii, row + (arm > radii.center(row) ? 1 : 0));
    }
    if (is_core) surfaces_[*cell].reserve(6);
    if (is_core)
      surfaces_[*cell].push_back(
          {k, is_above ? -face.area : face.area, outward({face.normal, true}), reach, arm});
    if (is_core && face.cells[0] && face.cells[1]) continue;
    CellIndex above = local_index(grid_, near_wall_.cells()[*cell].index);
    above[face.normal] += is_above ? 0 : 1;
    replacements_[face.normal][static_cast<std::size_t>(above.y)].push_back({above.x, k});
  }
}

void CutCellFluxes::find(const Stage& stage, double dt, RankReport& report) {
  profiles_.find(stage, one_step_ ? 0.5 * max(stage.dt, stage.attempt.wanted_dt) : 0, report);
  if (diffusion_) diffusion_->find_gradients();
  find_face_fluxes(stage, report);
  if (const TypedRows* law = system_.typed()) return find_typed_wall_fluxes(*law);
  find_wall_fluxes(stage, dt, report);
}

void CutCellFluxes::find_face_fluxes(const Stage& stage, RankReport& report) {
  const int size = system_.size();
  const std::array<Row, 2> states{rows_[0], rows_[1]};
  const Row flux = rows_[2];
  walls_.resize(pieces_.size());
  walled_faces_.clear();
  std::array<BoundaryValues, 2> sides{};
  int n = 0;
  int along_x = 0;
  for (const NearWallCells::Face* face : faces_) {
    for (std::size_t k = 0; k < 2; ++k) {
      if (const std::optional<std::size_t> cell = face->cells[k])
        profiles_.at(*cell, face->reach[k], sides[k].data());
    }
    if (!face->cells[0] || !face->cells[1]) {
      const std::size_t within = face->cells[0] ? 0 : 1;
      const SideFace own = side_face(*face);
      report.watch(
          [&] { find_outside(stage, own, sides.at(within).data(), sides.at(1 - within).data()); });
      if (own.segment.is_wall) {
        walls_.push_back({own.cell, outward(own.side), own.reach, face->area, &own.segment});
        walled_faces_.push_back(static_cast<std::size_t>(n));
      }
    }
    for (int v = 0; v < size; ++v) {
      states[0][v][n] = sides[0][v];
      states[1][v][n] = sides[1][v];
    }
    along_x += face->normal == Axis::x ? 1 : 0;
    ++n;
  }
  flux_for(stage, Axis::x)(states[0], states[1], flux, along_x, flux);
  flux_for(stage, Axis::y)(states[0] + along_x, states[1] + along_x, flux + along_x, n - along_x,
                           flux);

  const int flow_size = system_.flow().size();
  const bool has_swirl_energy = system_.has_swirl_energy();
  for (int k = 0; k < n; ++k) {
    double* own = fluxes_[static_cast<std::size_t>(k)];
    for (int v = 0; v < flow_size; ++v) own[v] = flux[v][k];
    for (int v = flow_size; v < size; ++v)
      own[v] = upwind_flux(own[GasRows::mass], states[0][v][k], states[1][v][k]);
    if (system_.materials() > 0) own[size] = flux[flow_size][k];
    if (has_swirl_energy && own[GasRows::mass] != 0)
      own[GasRows::energy] += swirl_energy(own[GasRows::mass], own[flow_size]);
    if (!diffusion_) continue;
    const NearWallCells::Face& face = *faces_[k];
    if (face.cells[0] && face.cells[1]) {
      diffusion_->add_flux(face, own);
    } else if (const SideFace open = side_face(face); !open.segment.is_wall) {
      report.watch([&] { diffusion_->add_flux(face, diffused_outside(stage, open), own); });
    }
  }
}

void CutCellFluxes::replace(Axis axis, const Strip& strip, int j, Row flux) const {
  const Range faces{strip.columns.begin, strip.columns.end + (axis == Axis::x ? 1 : 0)};
  const int size = system_.flux_size();
  const std::vector<Replacement>& all = replacements_[axis][j + (axis == Axis::y ? 1 : 0)];
  for (const auto [i, k] : all) {
    for (int v = 0; v < size && faces.contains(i); ++v) flux[v][i - faces.begin] = 0;
  }
  for (const auto [i, k] : all) {  // a side may have a detour as well as a face
    for (int v = 0; v < size && faces.contains(i); ++v)
      flux[v][i - faces.begin] += faces_[k]->share * fluxes_[k][v];
  }
}

/// The cell's own pressure is taken off all round. That changes nothing in a plane, is just the
/// force on a ring, and leaves a gas at rest with no force at all. Gravity is the force of
/// the pressure of the cell's atmosphere. A swirl gains angular momentum.
[[gnu::flatten]] void CutCellFluxes::find_gain(std::size_t cell, double dt, double* gain) const {
  const double pressure =
      system_.gas() != nullptr ? system_.gas()->pressure(profiles_.moved(cell)) : 0;
  const bool has_hoops = diffusion_ && grid_.mesh().is_axisymmetric();
  const double on_flanks = has_hoops ? pressure - diffusion_->hoop_stress(cell) : pressure;
  const auto unit = [](int variable, int first) {
    std::array<double, lanes> values{};
    if (Range{first, first + lanes}.contains(variable)) values[variable - first] = 1;
    return load(values.data());
  };
  for (int v = 0; v < system_.size(); v += lanes) {
    const PerAxis<Batch> push{pressure * unit(GasRows::x_momentum, v),
                              on_flanks * unit(GasRows::y_momentum, v)};
    Batch loss(0.0);
    for (const Surface& surface : surfaces_[cell])
      loss += surface.area * (load(fluxes_[surface.flux] + v) -
                              (surface.normal.x * push.x + surface.normal.y * push.y));
    store(gain + v, -dt * loss);
  }
  const auto outflow = [&](int v, bool has_arm) {
    double sum = 0;
    for (const Surface& surface : surfaces_[cell])
      sum += surface.area * (has_arm ? surface.arm : 1) * fluxes_[surface.flux][v];
    return dt * sum;
  };
  const std::optional<int> swirl = system_.swirl();
  if (swirl) gain[*swirl] = -outflow(*swirl, true);
  for (int k = 0; k < system_.materials(); ++k)  // as FluxUpdate::keep_fractions
    gain[GasRows::fraction(k)] +=
        profiles_.state(cell)[GasRows::fraction(k)] * outflow(system_.size(), false);
  if (!profiles_.has_gravity()) return;
  const double stiffness = system_.gas()->stiffness(profiles_.moved(cell));
  const auto impulse_of = [&](Point pull) {
    Point sum{0, 0};
    for (const Surface& surface : surfaces_[cell])
      sum = sum + dt * surface.area * (pressure + stiffness) *
                      std::expm1(dot(pull, surface.reach)) * surface.normal;
    return sum;
  };
  const Point impulse = impulse_of(profiles_.pull(cell));
  gain[GasRows::x_momentum] += impulse.x;
  gain[GasRows::y_momentum] += impulse.y;
  if (!system_.gas()->has_energy()) return;
  // As in WellBalancing, the radial force does no work beside a swirl.
  const Point working = swirl ? Point{impulse_of({profiles_.pull(cell).x, 0}).x, 0} : impulse;
  const double* w = profiles_.moved(cell);
  gain[GasRows::energy] += dot(working, {w[GasRows::x_momentum], w[GasRows::y_momentum]});
}

void CutCellFluxes::find_wall_bounds(std::size_t cell, double time, double* bounds) const {
  for (int v = system_.flow().size(); v < system_.size(); ++v, bounds += 2) {
    bounds[0] = infinity;
    bounds[1] = -infinity;
    for (const Surface& surface : surfaces_[cell]) {
      if (surface.flux < faces_.size()) continue;
      const WallFace& wall = walls_[surface.flux - faces_.size()];
      const Transfer* transfer = wall.condition->transfer_of(v);
      if (transfer == nullptr && !wall.condition->holds(v)) continue;
      const BoundaryValues given = values_of(wall, time);
      const auto include = [&](double value) {
        bounds[0] = min(bounds[0], value);
        bounds[1] = max(bounds[1], value);
      };
      if (transfer == nullptr) include(given[v]);
      if (transfer != nullptr && given[transfer->transfer] > 0) include(given[transfer->ambient]);
      if (transfer != nullptr && given[transfer->flux] != 0)
        include(given[transfer->flux] * infinity);
    }
  }
}

}  // namespace slipline
