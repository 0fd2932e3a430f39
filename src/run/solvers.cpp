#include "run/solvers.hpp"

#include "schemes/conservation_solver.hpp"
#include "schemes/methods.hpp"

namespace slipline {

int reach_of(const Case& problem) {
  return method_entry(problem.scheme.method).reach;
}

std::unique_ptr<Solver> make_solver(const Grid& grid, const Case& problem, Profile& profile) {
  return std::make_unique<ConservationSolver>(grid, *problem.system, problem.sides, problem.scheme,
                                              profile);
}

CellFunction sample_fields(const Case& problem, const FieldFunctions& fields, double t) {
  // Only a whole state can be averaged in its conserved form.
  const bool whole_state = fields.names == field_names(problem.system->variables());
  return sample(problem.mesh, fields.values, static_cast<int>(fields.names.size()), t,
                problem.sampling, whole_state ? problem.system.get() : nullptr);
}

}  // namespace slipline
