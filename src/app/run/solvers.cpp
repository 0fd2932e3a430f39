#include "app/run/solvers.hpp"

#include "app/run/initial_file.hpp"
#include "mesh/cut_mesh.hpp"
#include "numerics/methods/methods.hpp"
#include "solvers/conservation/conservation_solver.hpp"
#include "solvers/incompressible/projection.hpp"
#include "solvers/incompressible/vorticity.hpp"

namespace slipline {

int reach_of(const Problem& problem) {
  return std::max(method_entry(problem.scheme.method).reach, problem.physics.reach());
}

std::optional<PerAxis<int>> ranks_of(const Problem& problem, int size) {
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

CellFunction initial_data(const Grid& grid, const Problem& problem, const Names& given) {
  if (!problem.initial_file.empty()) return read_initial_file(grid, problem, given);
  CellFunction fields = sample_fields(problem, problem.initial, 0);
  if (!contains(given, "vorticity")) return fields;
  // The vorticity comes first, and belongs after the scalars. u and v stay 0.
  return [fields, count = given.size()](int i, int j, double* values) {
    fields(i, j, values + 2);
    std::rotate(values + 2, values + 3, values + 2 + count);
  };
}

CellFunction sample_fields(const Problem& problem, const FieldFunctions& fields, double t) {
  // Only a whole state can be averaged in its conserved form.
  const System* law = nullptr;
  for (const System* system : {problem.system.get(), &problem.system->flow()}) {
    const Names state = field_names(system->variables());
    if (law == nullptr && fields.names.size() >= state.size() &&
        std::equal(state.begin(), state.end(), fields.names.begin()))
      law = system;
  }
  const Mesh& mesh = problem.mesh;
  CellFunction whole =
      sample(mesh, fields.values, static_cast<int>(fields.names.size()), t, problem.sampling, law);
  if (!mesh.cuts) return whole;

  // The expressions need hold only in the fluid, so a solid cell copies the first cut one.
  const auto& rows = mesh.cuts->rows();
  const auto row = std::ranges::find_if(rows, [](const auto& each) { return !each.cuts.empty(); });
  if (row == rows.end()) return whole;
  return [&mesh, whole, function = fields.values, t, first = row->cuts.front().cell](
             int i, int j, double* values) {
    const CellIndex cell = mesh.cuts->is_solid({i, j}) ? first : CellIndex{i, j};
    if (mesh.cuts->fluid(cell) == 1) return whole(cell.x, cell.y, values);
    const Point place = center_of(mesh, cell) + mesh.value_offset(cell.x, cell.y);
    function.evaluate(place.x, place.y, t, values);
  };
}

}  // namespace slipline
