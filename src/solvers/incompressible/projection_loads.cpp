// What a ProjectionSolver reports of the forces on its bodies, and of its drive.
#include "solvers/incompressible/immersed_surface.hpp"
#include "solvers/incompressible/projection.hpp"

namespace slipline {

void ProjectionSolver::add_leak(int variable, const Immersion::Couplings::Leak& leak, double height,
                                double amount, Report& report) const {
  if (variable > v)
    return body_columns_.add_flux(leak.wall->body, {leak.place.x, height}, variable, -amount,
                                  report);
  const Point force = variable == u ? Point{amount, 0} : Point{0, amount};
  body_columns_.add_force(leak.wall->body, leak.place, force, report);
  // Where the fluid slips, the rest of the stress has no net force, and undoes this torque.
  if (leak.slips) body_columns_.add_torque(leak.wall->body, leak.place, -1.0 * force, report);
}

void ProjectionSolver::measure_forces(Field& state, RankReport& report) {
  measure_drive(state, report);
  if (immersion_) measure_loads(state, report);
}

void ProjectionSolver::measure_loads(Field& state, RankReport& report) {
  implicit_->find_diffusivities(state, carried_boundaries_.time());
  open_->find_stresses(state);
  fill_pressure(state);
  immersed_cells_->add_loads(state, sources_ ? &*sources_ : nullptr, drive_in(state), body_columns_,
                             report);
  implicit_->each_leak(state, [&](auto&&... leak) { add_leak(leak..., report); });
  const Mesh& mesh = grid_.mesh();
  report.watch([&] {
    mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
      const bool turns = condition_on(mesh, wall).sticks && mesh.cuts->body_of(wall).motion;
      if (!(turns || condition_on(mesh, wall).slides) || !owns(grid_, cut.cell)) return;
      const CellIndex cell = local_index(grid_, cut.cell);
      body_columns_.add_torque(wall.body, center_of(mesh, cut.cell) + wall.middle(),
                               viscosity_.in_cells(cell.y).of_cell(cell.x) * wall.length() *
                                   sliding_stress(mesh, cut, wall, carried_boundaries_.time()),
                               report);
    });
  });
}

void ProjectionSolver::wall_values(Field& state, double time, std::span<double> values) {
  find_diffusivities(state, time);
  fit_wall_values(grid_, implicit_.value(), carried_, potential(), state, time, values);
}

}  // namespace slipline
