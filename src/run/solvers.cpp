#include "run/solvers.hpp"

#include "conservation/conservation_solver.hpp"
#include "incompressible/projection.hpp"
#include "incompressible/vorticity.hpp"
#include "methods/methods.hpp"
#include "run/initial_file.hpp"

namespace slipline {

Forces forces_of(const Problem& problem) {
  return {problem.equations.viscosity, problem.equations.gravity, problem.source, problem.sampling};
}

int reach_of(const Problem& problem) {
  return std::max(method_entry(problem.scheme.method).reach, reach_of_terms(forces_of(problem)));
}

std::optional<PerAxis<int>> ranks_of(const Problem& problem, int size) {
  if (problem.ranks || system_entry(problem.equations.system).family == Family::conservation_law) {
    return problem.ranks;
  }
  return Poisson::preferred_ranks(problem.mesh, size, reach_of(problem));
}

std::unique_ptr<Solver> make_solver(const Grid& grid, const Problem& problem, const Names& given,
                                    Reductions& reductions, Profile& profile) {
  const System& system = *problem.system;
  const Forces forces = forces_of(problem);
  switch (system_entry(problem.equations.system).family) {
    case Family::projection:
      return std::make_unique<ProjectionSolver>(grid, system, problem.sides, problem.scheme, forces,
                                                reductions, profile);
    case Family::vorticity:
      return std::make_unique<VorticitySolver>(grid, system, problem.sides, problem.scheme, forces,
                                               !contains(given, "vorticity"), reductions, profile);
    case Family::conservation_law:
      break;
  }
  return std::make_unique<ConservationSolver>(grid, system, problem.sides, problem.scheme,
                                              problem.sweep, forces, reductions, profile);
}

CellFunction initial_data(const Grid& grid, const Problem& problem, const Names& given) {
  if (!problem.initial_file.empty()) return read_initial_file(grid, problem, given);
  CellFunction fields = sample_fields(problem, problem.initial, 0);
  if (!contains(given, "vorticity")) return fields;
  return [fields](int i, int j, double* values) {  // it follows u and v, which stay 0
    fields(i, j, values + 2);
  };
}

CellFunction sample_fields(const Problem& problem, const FieldFunctions& fields, double t) {
  // Only a whole state can be averaged in its conserved form.
  const bool whole_state = fields.names == field_names(problem.system->variables());
  return sample(problem.mesh, fields.values, static_cast<int>(fields.names.size()), t,
                problem.sampling, whole_state ? problem.system.get() : nullptr);
}

}  // namespace slipline
