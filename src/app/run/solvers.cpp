#include "app/run/solvers.hpp"

#include "numerics/methods/methods.hpp"
#include "solvers/conservation/conservation_solver.hpp"
#include "solvers/incompressible/projection.hpp"
#include "solvers/incompressible/vorticity.hpp"

namespace slipline {

int reach_of(const Problem& problem) {
  return std::max(method_entry(problem.scheme.method).reach, problem.physics.reach());
}

std::optional<PerAxis<int>> process_grid_of(const Problem& problem, int size) {
  if (problem.ranks) return problem.ranks;
  if (problem.entry.family != Family::conservation_law)
    return Poisson::preferred_ranks(problem.mesh, size, reach_of(problem));
  // A sweep pays to start each row, and skipping leaves short rows. So a few ranks take whole rows,
  // unless the messages between them would be long beside their work.
  const int rows = problem.mesh.y.cells();
  const bool takes_bands = problem.sweep.skip_still && problem.balance && size <= 4 &&
                           rows >= 48 * size && problem.mesh.x.cells() <= 4 * rows;
  return takes_bands ? std::optional(PerAxis<int>{1, size}) : std::nullopt;
}

std::unique_ptr<Solver> make_solver(const Grid& grid, const Problem& problem, const Names& given,
                                    Reductions& reductions, Profile& profile) {
  const SolverContext context{
      grid,          *problem.system,           problem.physics, problem.sides, problem.scheme,
      problem.sweep, stepping_of(problem.time), reductions,      profile};
  switch (problem.entry.family) {
    case Family::projection:
      return std::make_unique<ProjectionSolver>(context);
    case Family::vorticity:
      return std::make_unique<VorticitySolver>(context, !contains(given, "vorticity"));
    case Family::conservation_law:
      break;
  }
  return std::make_unique<ConservationSolver>(context);
}

}  // namespace slipline
