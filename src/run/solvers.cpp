#include "run/solvers.hpp"

#include "incompressible/projection.hpp"
#include "incompressible/vorticity.hpp"
#include "schemes/conservation_solver.hpp"
#include "schemes/methods.hpp"

namespace slipline {

int reach_of(const Case& problem) {
  return method_entry(problem.scheme.method).reach;
}

std::unique_ptr<Solver> make_solver(const Grid& grid, const Case& problem, Profile& profile) {
  const System& system = *problem.system;
  const double viscosity = problem.equations.viscosity;
  switch (system_entry(problem.equations.system).family) {
    case Family::projection:
      return std::make_unique<ProjectionSolver>(grid, system, problem.sides, problem.scheme,
                                                viscosity, profile);
    case Family::vorticity:
      return std::make_unique<VorticitySolver>(grid, system, problem.sides, problem.scheme,
                                               viscosity, contains(problem.initial.names, "u"),
                                               profile);
    case Family::conservation_law:
      break;
  }
  return std::make_unique<ConservationSolver>(grid, system, problem.sides, problem.scheme,
                                              viscosity, profile);
}

CellFunction sample_fields(const Case& problem, const FieldFunctions& fields, double t) {
  // Only a whole state can be averaged in its conserved form.
  const bool whole_state = fields.names == field_names(problem.system->variables());
  return sample(problem.mesh, fields.values, static_cast<int>(fields.names.size()), t,
                problem.sampling, whole_state ? problem.system.get() : nullptr);
}

}  // namespace slipline
