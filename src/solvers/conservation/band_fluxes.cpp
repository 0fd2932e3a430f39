#include "solvers/conservation/band_fluxes.hpp"

#include "mesh/bodies/wall_values.hpp"

namespace slipline {

std::vector<const Band::Face*> BandFluxes::own_faces(const Grid& grid, const Band& band) {
  const auto is_own = [&](std::optional<std::size_t> cell) {
    return cell && owns(grid, band.cells()[*cell].index);
  };
  std::vector<const Band::Face*> faces;
  for (const Axis axis : both_axes) {
    for (const Band::Face& face : band.faces()) {
      if (face.normal == axis && std::ranges::any_of(face.cells, is_own)) faces.push_back(&face);
    }
  }
  return faces;
}

std::vector<std::size_t> BandFluxes::cells_at_faces() const {
  std::vector<std::size_t> cells;
  for (const Band::Face* face : faces_) {
    for (const std::optional<std::size_t> cell : face->cells) {
      if (cell) cells.push_back(*cell);
    }
  }
  std::ranges::sort(cells);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

BandFluxes::BandFluxes(const Grid& grid, const Band& band, const System& system,
                       const Boundaries& sides, const SchemeOptions& options, const Forces& forces,
                       bool one_step, const StateRedistribution& pools, Profile& profile)
    : grid_(grid),
      band_(band),
      system_(system),
      sides_(sides),
      pools_(pools),
      one_step_(one_step),
      // all_speed needs a guard at shocks, which only the sweep has.
      flux_(system.numerical_fluxes(options.flux == "all_speed" ? "knp" : options.flux)),
      guarded_flux_(system.numerical_fluxes("kt")),
      faces_(own_faces(grid, band)),
      profiles_(grid, band, system, forces, cells_at_faces(), options.limiter.name == "none",
                profile),
      surfaces_(band.cells().size()) {
  const Mesh& mesh = grid.mesh();
  if (forces.gas_viscosity || forces.diffusivity.formula)
    diffusion_.emplace(mesh, band, system, forces, profiles_);
  for (const Axis axis : both_axes)
    replacements_[axis].resize(static_cast<std::size_t>(grid.cells(Axis::y)) + 1);
  for (std::size_t k = 0; k < faces_.size(); ++k) list_face(k);
  mesh.cuts->each_cut([&](const CutCell& cut) {
    if (!owns(grid, cut.cell)) return;
    const std::size_t cell = band.number_of(cut.cell);
    for (const WallPiece& wall : cut.walls) {
      const double area =
          wall.length() * mesh.depth_at(mesh.y.center(cut.cell.y) + wall.middle().y);
      surfaces_[cell].push_back({faces_.size() + walls_.size(), area, wall.normal()});
      walls_.push_back({cell, wall.normal(), wall.middle() - cut.centroid, area,
                        &mesh.cuts->body_of(wall).wall});
      bodies_.push_back(wall.body);
    }
  });
  fluxes_ = BandValues(faces_.size() + walls_.size(), system.size());
  rows_ = RowBuffer(system.size(), static_cast<int>(faces_.size() + walls_.size()), 3);
}

/// A sweep needs the faces of its own cells, and for a flux through a side, those on the side.
void BandFluxes::list_face(std::size_t k) {
  const Band::Face& face = *faces_[k];
  for (const bool is_above : {false, true}) {
    const std::optional<std::size_t> cell = face.cells.at(is_above ? 1 : 0);
    if (!cell || !owns(grid_, band_.cells()[*cell].index)) continue;
    const bool is_core = band_.cells()[*cell].is_core;
    if (is_core)
      surfaces_[*cell].push_back(
          {k, is_above ? -face.area : face.area, outward({face.normal, true})});
    if (is_core && face.cells[0] && face.cells[1]) continue;
    CellIndex above = local_index(grid_, band_.cells()[*cell].index);
    above[face.normal] += is_above ? 0 : 1;
    replacements_[face.normal][static_cast<std::size_t>(above.y)].push_back({above.x, k});
  }
}

void BandFluxes::find(const Stage& stage, RankReport& report) {
  profiles_.find(stage, one_step_ ? 0.5 * stage.dt : 0, report);
  if (diffusion_) diffusion_->find_gradients();
  find_face_fluxes(stage, report);
  find_wall_fluxes(stage, report);
}

void BandFluxes::find_outside(const Stage& stage, const Band::Face& face, const Segment& segment,
                              const double* inside, double* outside) const {
  const std::size_t within = face.cells[0] ? 0 : 1;
  const Band::Cell& cell = band_.cells()[face.cells.at(within).value_or(0)];
  if (segment.type == BoundaryType::prescribed) {
    const Point place = center_of(grid_.mesh(), cell.index) + cell.centroid + face.reach.at(within);
    return segment.values.evaluate(place.x, place.y, stage.time + (one_step_ ? 0.5 * stage.dt : 0),
                                   outside);
  }
  std::copy_n(inside, system_.size(), outside);
  if (segment.type < BoundaryType::inlet) return;
  CellIndex ghost = local_index(grid_, cell.index);
  ghost[face.normal] += within == 0 ? 1 : -1;
  for (int v = 0; v < system_.size(); ++v) outside[v] = stage.in[ghost.y][v][ghost.x];
  system_.to_primitive(outside, outside);
}

void BandFluxes::find_face_fluxes(const Stage& stage, RankReport& report) {
  const int size = system_.size();
  const std::array<Row, 2> states{rows_[0], rows_[1]};
  const Row flux = rows_[2];
  walls_.resize(bodies_.size());
  walled_faces_.clear();
  std::array<WallState, 2> sides{};
  int n = 0;
  int along_x = 0;
  for (const Band::Face* face : faces_) {
    for (std::size_t k = 0; k < 2; ++k) {
      if (const std::optional<std::size_t> cell = face->cells[k])
        profiles_.at(*cell, face->reach[k], sides[k].data());
    }
    if (!face->cells[0] || !face->cells[1]) {
      const std::size_t within = face->cells[0] ? 0 : 1;
      const std::size_t cell = face->cells.at(within).value_or(0);
      const SidePlace side{face->normal, within == 0};
      const Segment& segment =
          sides_.segment(side, local_index(grid_, band_.cells()[cell].index)[other(side.normal)]);
      report.watch([&] {
        find_outside(stage, *face, segment, sides.at(within).data(), sides.at(1 - within).data());
      });
      if (segment.type == BoundaryType::wall || segment.type == BoundaryType::no_slip) {
        walls_.push_back({cell, outward(side), face->reach.at(within), face->area, &segment});
        walled_faces_.push_back(static_cast<std::size_t>(n));
      }
    }
    for (int v = 0; v < size; ++v) {
      states[0][v][n] = *(sides[0].begin() + v);
      states[1][v][n] = *(sides[1].begin() + v);
    }
    along_x += face->normal == Axis::x ? 1 : 0;
    ++n;
  }
  flux_for(stage, Axis::x)(states[0], states[1], flux, along_x, flux);
  flux_for(stage, Axis::y)(states[0] + along_x, states[1] + along_x, flux + along_x, n - along_x,
                           flux);

  const int flow_size = system_.flow().size();
  for (int k = 0; k < n; ++k) {
    double* own = fluxes_[static_cast<std::size_t>(k)];
    const ConstRow upwind = states.at(flux[GasLaw::mass][k] > 0 ? 0 : 1);
    for (int v = 0; v < flow_size; ++v) own[v] = flux[v][k];
    for (int v = flow_size; v < size; ++v) own[v] = own[GasLaw::mass] * upwind[v][k];
    if (diffusion_) diffusion_->add_flux(**(faces_.begin() + k), own);
  }
}

/// The pressure on a wall is that of the Riemann problem with the mirror image. What that adds to
/// the gas's own pressure stops the flow into the wall, and is cut back where it would more than do
/// so in one step.
void BandFluxes::find_wall_fluxes(const Stage& stage, RankReport& report) {
  const Row inside = rows_[0];
  const Row mirrored = rows_[1];
  const Row flux = rows_[2];
  const int flow_size = system_.flow().size();
  WallState w{};
  int n = 0;
  for (const BandWall& wall : walls_) {
    profiles_.at(wall.cell, wall.reach, w.data());
    w[GasLaw::x_momentum] = dot({w[GasLaw::x_momentum], w[GasLaw::y_momentum]}, wall.normal);
    w[GasLaw::y_momentum] = 0;
    for (int v = 0; v < flow_size; ++v) inside[v][n] = mirrored[v][n] = *(w.begin() + v);
    mirrored[GasLaw::x_momentum][n++] = -w[GasLaw::x_momentum];
  }
  flux_for(stage, Axis::x)(inside, mirrored, flux, n, flux);

  for (std::size_t k = 0; k < walls_.size(); ++k) {
    const BandWall& wall = walls_[k];
    for (int v = 0; v < flow_size; ++v) *(w.begin() + v) = inside[v][k];
    const double own = profiles_.pressure(w.data());
    const double most = abs(w[GasLaw::mass] * w[GasLaw::x_momentum]) *
                        pools_.depth_behind_walls(wall.cell, wall.normal);
    double excess = flux[GasLaw::x_momentum][k] - own;
    if (abs(excess) * stage.dt > most) excess = std::copysign(most / stage.dt, excess);

    const bool is_of_a_body = k < bodies_.size();
    double* result = fluxes_[is_of_a_body ? faces_.size() + k : walled_faces_[k - bodies_.size()]];
    std::fill_n(result, system_.size(), 0.0);
    result[GasLaw::x_momentum] = (own + excess) * wall.normal.x;
    result[GasLaw::y_momentum] = (own + excess) * wall.normal.y;
    if (diffusion_) report.watch([&] { diffusion_->add_flux(wall, stage.time, result); });
    if (!is_of_a_body && wall.normal.x + wall.normal.y < 0)  // a face's flux is along its axis
      std::transform(result, result + system_.size(), result, std::negate());
  }
}

void BandFluxes::replace(Axis axis, const Strip& strip, int j, Row flux) const {
  const Range faces{strip.columns.begin, strip.columns.end + (axis == Axis::x ? 1 : 0)};
  for (const auto [i, k] : *(replacements_[axis].begin() + j + (axis == Axis::y ? 1 : 0))) {
    for (int v = 0; v < system_.size() && faces.contains(i); ++v)
      flux[v][i - faces.begin] = faces_[k]->share * fluxes_[k][v];
  }
}

/// The cell's own pressure is taken off all round. That changes nothing in a plane, is just the
/// force on a ring, and leaves a gas at rest with no force at all.
[[gnu::flatten]] void BandFluxes::find_gain(std::size_t cell, double dt, double* gain) const {
  const double pressure = profiles_.pressure(profiles_.moved(cell));
  const auto unit = [](int variable, int first) {
    std::array<double, lanes> values{};
    if (Range{first, first + lanes}.contains(variable)) *(values.begin() + variable - first) = 1;
    return load(values.data());
  };
  for (int v = 0; v < system_.size(); v += lanes) {
    const PerAxis<Batch> push{pressure * unit(GasLaw::x_momentum, v),
                              pressure * unit(GasLaw::y_momentum, v)};
    Batch loss(0.0);
    for (const Surface& surface : surfaces_[cell])
      loss += surface.area * (load(fluxes_[surface.flux] + v) -
                              (surface.normal.x * push.x + surface.normal.y * push.y));
    store(gain + v, -dt * loss);
  }
}

}  // namespace slipline
