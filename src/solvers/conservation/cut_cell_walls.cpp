// The part of CutCellFluxes that is on the walls.
#include "physics/boundaries/surfaces.hpp"
#include "physics/laws/temperature.hpp"
#include "physics/laws/with_scalars.hpp"
#include "physics/typed/typed_rows.hpp"
#include "solvers/conservation/cut_cell_fluxes.hpp"

namespace slipline {

/// A wall only slides, so its velocity loses the part that crosses this straight piece.
BoundaryValues CutCellFluxes::values_of(const WallFace& wall, double time) const {
  const NearWallCells::Cell& cell = near_wall_.cells()[wall.cell];
  const BoundaryCondition& condition = *wall.condition;
  BoundaryValues given =
      values_at(condition, center_of(grid_.mesh(), cell.index) + cell.centroid + wall.reach, time);
  const double across = dot({given[GasRows::x_momentum], given[GasRows::y_momentum]}, wall.normal) +
                        (condition.blowing ? given[*condition.blowing] : 0);
  for (const Axis axis : both_axes) given[GasRows::momentum(axis)] -= across * wall.normal[axis];
  return given;
}

/// What is sucked in has the state of the gas there. What is blown out has that too, but for what
/// the wall gives.
void CutCellFluxes::add_blowing(const WallFace& wall, const BoundaryValues& given, double pressure,
                                double retreat, double* flux) const {
  const GasRows& gas = *system_.gas();
  const double speed = given[wall.condition->blowing.value()];
  std::array<double, max_variables + margin> w{};
  profiles_.at(wall.cell, wall.reach, w.data());
  const double stiffness = gas.stiffness(w.data());
  const double ratio = max((pressure + stiffness) / (gas.pressure(w.data()) + stiffness), 1e-3);
  gas.compress(w.data(), std::pow(ratio, 1 / gas.gamma(w.data())));
  if (gas.has_energy()) w[GasRows::energy] = ratio * (w[GasRows::energy] + stiffness) - stiffness;
  Point velocity{w[GasRows::x_momentum], w[GasRows::y_momentum]};
  velocity = velocity - (dot(velocity, wall.normal) + speed - retreat) * wall.normal;
  if (speed > 0 || wall.condition->sticks)
    velocity = {given[GasRows::x_momentum], given[GasRows::y_momentum]};
  for (const auto& [v, slot] : wall.condition->blown) {
    if (speed <= 0) break;
    if (v >= system_.flow().size()) {
      w[v] = given[slot];
    } else {
      give_temperature(gas, GasRows::mass, given[slot], w.data());
    }
  }
  for (const Axis axis : both_axes) w[GasRows::momentum(axis)] = velocity[axis];
  const std::optional<int> swirl = system_.swirl();
  if (swirl && (speed > 0 || wall.condition->sticks)) w[*swirl] = given[*swirl];
  system_.to_conserved(w.data(), w.data());
  if (swirl && system_.has_swirl_energy())
    w[GasRows::energy] += swirl_energy(w[GasRows::mass], w[*swirl]);
  if (system_.materials() > 0) flux[system_.size()] -= speed;
  if (gas.has_energy()) w[GasRows::energy] += pressure;
  for (int v = 0; v < system_.size(); ++v) flux[v] -= speed * w[v];
}

Point CutCellFluxes::velocity_of(std::size_t k, double time) const {
  if (k >= pieces_.size()) return {0, 0};
  const Body& body = grid_.mesh().cuts->bodies()[pieces_[k].body];
  return body.motion ? body.velocity_at(grid_.mesh(), pieces_[k].place, time) : Point{0, 0};
}

/// A gap that is thinner than the wall's way through the gas in a step cannot give that much gas.
/// The Remap then sees to the rest of the change in its volume.
double CutCellFluxes::retreat_of(std::size_t k, double time, double dt) const {
  const double speed = dot(velocity_of(k, time), walls_[k].normal);
  if (speed == 0 || !redistribution_.is_in_a_channel(walls_[k].cell)) return speed;
  const double depth = redistribution_.depth_behind_walls(walls_[k].cell, walls_[k].normal);
  const double* w = profiles_.moved(walls_[k].cell);
  const double own = dot({w[GasRows::x_momentum], w[GasRows::y_momentum]}, walls_[k].normal);
  return abs(speed - own) * dt > depth ? own + std::copysign(depth / dt, speed - own) : speed;
}

void CutCellFluxes::add_retreat(std::size_t k, double retreat, double* flux) {
  const GasRows& gas = *system_.gas();
  const WallFace& wall = walls_[k];
  Piece& piece = pieces_[k];
  std::array<double, max_variables + margin> q;
  profiles_.at(wall.cell, wall.reach, q.data());
  // That of a strong shock, if the wall has raised the pressure by much.
  const double rise = max(piece.pressure - gas.pressure(q.data()), 0.0);
  piece.impedance = std::sqrt(q[GasRows::mass] * (gas.bulk_modulus(q.data()) + 4 * rise));
  piece.friction = diffusion_ && wall.condition->sticks ? diffusion_->friction(wall) : 0;
  system_.to_conserved(q.data(), q.data());
  if (const std::optional<int> swirl = system_.swirl(); swirl && system_.has_swirl_energy())
    q[GasRows::energy] += swirl_energy(q[GasRows::mass], q[*swirl]);
  for (int v = 0; v < system_.size(); ++v) flux[v] += carried_[k][v] = retreat * q[v];
  if (system_.materials() > 0) flux[system_.size()] += retreat;
  if (gas.has_energy()) flux[GasRows::energy] += retreat * piece.pressure;
}

std::pair<double*, bool> CutCellFluxes::flux_of_wall(std::size_t k) {
  if (k < pieces_.size()) return {fluxes_[faces_.size() + k], false};
  return {fluxes_[walled_faces_[k - pieces_.size()]], walls_[k].normal.x + walls_[k].normal.y < 0};
}

/// The load on a body is the flux of the law's first vector.
void CutCellFluxes::find_typed_wall_fluxes(const TypedRows& law) {
  const Row inside = rows_[0];
  const Row normals = rows_[1];
  const Row flux = rows_[2];
  std::array<double, max_variables + margin> q{};
  int n = 0;
  for (const WallFace& wall : walls_) {
    profiles_.at(wall.cell, wall.reach, q.data());
    for (int v = 0; v < system_.size(); ++v) inside[v][n] = q[v];
    normals[0][n] = wall.normal.x;
    normals[1][n++] = wall.normal.y;
  }
  law.wall_flux(inside, normals, flux, n);
  const PerAxis<int> momentum = law.law().text.vectors.front();
  for (std::size_t k = 0; k < walls_.size(); ++k) {
    const auto [result, is_reversed] = flux_of_wall(k);
    for (int v = 0; v < system_.size(); ++v) result[v] = is_reversed ? -flux[v][k] : flux[v][k];
    if (k >= pieces_.size()) continue;
    const Point load{result[momentum.x], result[momentum.y]};
    pieces_[k].pressure = dot(load, walls_[k].normal);
    pieces_[k].shear = cross(load, walls_[k].normal);
  }
}

/// The pressure on a wall is that of the Riemann problem with the mirror image. What that adds to
/// the gas's own pressure stops the flow into the wall, and is cut back where it would more than do
/// so in one step.
void CutCellFluxes::find_wall_fluxes(const Stage& stage, double dt, RankReport& report) {
  const Row inside = rows_[0];
  const Row mirrored = rows_[1];
  const Row flux = rows_[2];
  const int flow_size = system_.flow().size();
  const double time = stage.flux_time(one_step_);
  std::array<double, max_variables + margin> w{};
  BoundaryValues given{};
  const bool moves = grid_.mesh().cuts->moves();
  int n = 0;
  for (const WallFace& wall : walls_) {
    profiles_.at(wall.cell, wall.reach, w.data());
    w[GasRows::x_momentum] = dot({w[GasRows::x_momentum], w[GasRows::y_momentum]}, wall.normal);
    w[GasRows::y_momentum] = 0;
    if (moves) w[GasRows::x_momentum] -= retreat_of(n, time, dt);
    if (const std::optional<int> slot = wall.condition->blowing)
      report.watch([&] { w[GasRows::x_momentum] += values_of(wall, time)[*slot]; });
    for (int v = 0; v < flow_size; ++v) inside[v][n] = mirrored[v][n] = w[v];
    mirrored[GasRows::x_momentum][n++] = -w[GasRows::x_momentum];
  }
  flux_for(stage, Axis::x)(inside, mirrored, flux, n, flux);

  for (std::size_t k = 0; k < walls_.size(); ++k) {
    const WallFace& wall = walls_[k];
    for (int v = 0; v < flow_size; ++v) w[v] = inside[v][k];
    const double own = system_.gas()->pressure(w.data());
    const double most = abs(w[GasRows::mass] * w[GasRows::x_momentum]) *
                        redistribution_.depth_behind_walls(wall.cell, wall.normal);
    double excess = flux[GasRows::x_momentum][k] - own;
    if (abs(excess) * dt > most) excess = std::copysign(most / dt, excess);
    // An approximate flux would let the wall pull on gas that leaves it fast, as at a blunt base.
    const double pressure = max(own + excess, 0 - system_.gas()->stiffness(w.data()));

    const bool is_of_a_body = k < pieces_.size();
    const auto [result, is_reversed] = flux_of_wall(k);
    std::fill_n(result, system_.flux_size(), 0.0);
    double heat = 0;
    if (wall.condition->values) {
      report.watch([&] { given = values_of(wall, time); });
      for (const Axis axis : both_axes) {
        if (moves) given[GasRows::momentum(axis)] += velocity_of(k, time)[axis];
      }
      if (diffusion_) heat = diffusion_->add_flux(wall, given, result);
    }
    if (is_of_a_body) {
      pieces_[k].pressure = pressure;
      pieces_[k].shear =
          cross({result[GasRows::x_momentum], result[GasRows::y_momentum]}, wall.normal);
      pieces_[k].heat = heat;
    }
    result[GasRows::x_momentum] += pressure * wall.normal.x;
    result[GasRows::y_momentum] += pressure * wall.normal.y;
    const double retreat = moves ? retreat_of(k, time, dt) : 0;
    if (wall.condition->blowing) add_blowing(wall, given, pressure, retreat, result);
    if (moves && is_of_a_body) add_retreat(k, retreat, result);
    if (is_reversed) std::transform(result, result + system_.flux_size(), result, std::negate());
  }
}

}  // namespace slipline
