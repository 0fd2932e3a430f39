#include "app/run/memory.hpp"

#include "app/run/solvers.hpp"
#include "base/error.hpp"
#include "base/memory_limit.hpp"
#include "numerics/methods/methods.hpp"
#include "numerics/time/integrator.hpp"

namespace slipline {
namespace {

bool has_sources(const Physics& physics) {
  return std::ranges::any_of(physics.terms,
                             [](const TermModel& term) { return !term.driven.empty(); });
}

/// The tables that have an entry for each column or row. In 1D they can outweigh the state.
double numbers_along_an_axis(const Problem& problem) {
  constexpr double grid = 6;     // the faces, widths and rates, in the problem and its grid
  constexpr double metrics = 7;  // the members of Spacing
  const MethodEntry& method = method_entry(problem.scheme.method);
  const Names& fields = problem.output.fields;
  const bool gradients = contains(fields, "schlieren") || contains(fields, "vorticity");
  const Physics& physics = problem.physics;
  double rates =
      (has_sources(physics) ? problem.system->size() : 0) + (physics.body.has_balance() ? 10 : 0);
  for (const TermModel& term : physics.terms) rates += term.tables;
  return grid + (problem.mesh.uniform() ? method.tables.uniform : method.tables.stretched) + rates +
         (gradients ? metrics : 0) + (physics.reach() > 0 ? metrics : 0);
}

/// The values that expressions keep for each cell.
int cell_tables(const Problem& problem) {
  const Physics& physics = problem.physics;
  int tables = (physics.velocity ? 2 : 0) + static_cast<int>(problem.output.averaged.size());
  std::vector<const CellFormula*> formulas{&physics.velocity, &physics.body.work};
  for (const TermModel& term : physics.terms) {
    for (const TermModel::Given& given : term.given) formulas.push_back(&given.formula);
  }
  for (const CellFormula* formula : formulas) {
    tables += CellEvaluator::tables_for(*formula);
    // A ForcingMonitor holds the two ends of a step.
    if (formula->is_unsteady())
      tables += 2 * (formula->fields.empty() ? *formula : formula->given_parts()).size();
  }
  for (const Measure& measure : problem.measures)
    tables += CellEvaluator::tables_for(measure.formula);
  return tables;
}

/// The ranks on this node that are under the same limit.
int ranks_sharing(const Communicator& comm, const MemoryLimit& limit) {
  MPI_Comm node = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(comm.get(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  const auto colour = static_cast<int>(std::hash<std::string>()(limit.group) % (1U << 30U));
  const int count = SubCommunicator(Communicator(node), colour).size();
  check_mpi(MPI_Comm_free(&node));
  return count;
}

}  // namespace

double memory_for(const Problem& problem) {
  const int nx = problem.mesh.x.cells();
  const int ny = problem.mesh.y.cells();
  const int rows = ny + (problem.mesh.dimensions == 2 ? 2 * reach_of(problem) : 0);
  const Family family = problem.entry.family;
  const int variables = problem.system->size() + (family == Family::conservation_law ? 0 : 3);
  const double state = 1.0 * variables * rows * static_cast<double>(pitch_for(nx));
  // The Poisson solver's vectors, lines, spectra and factors, and a third state for the pressure.
  const double poisson = family == Family::conservation_law ? 0 : 5.0 * nx * ny + state;
  const bool holds_forces = has_sources(problem.physics) && family != Family::conservation_law;
  const double source =
      (cell_tables(problem) + (holds_forces ? problem.system->size() : 0)) * state / variables;
  // For each variable its memory and a solver, and for the projection the Rhie-Chow corrections.
  const double implicit =
      problem.time.diffusion == Stepping::implicitly
          ? (9 + 10.0 * static_cast<double>(problem.physics.diffusivities.variables().size())) *
                nx * ny
          : 0;
  const double output = 1.0 * nx * ny;  // one field at a time
  const TimeOptions& time = problem.time;
  const bool is_split = time.sources == Stepping::implicitly && !time.splits_sources;
  const double copies = integrator_entry(time.integrator).copies() + (is_split ? 1 : 0) +
                        (time.local_steps ? 1.0 / variables : 0);
  const double axes = numbers_along_an_axis(problem) * (nx + ny);
  return sizeof(double) * (copies * state + poisson + implicit + source + output + axes);
}

double room_to_grow(const Communicator& comm, const Problem& problem) {
  constexpr double most_growth = 64;
  const MemoryLimit limit = memory_limit();
  const double usable = 0.8 * limit.bytes;
  const double share = memory_for(problem) / comm.size();
  const double by_node = usable / (share * ranks_sharing(comm, limit));
  // A rank's fields must also stay within the range of PETSc's indices.
  const double by_index =
      0.5 * static_cast<double>(std::numeric_limits<PetscInt>::max()) * sizeof(double) / share;
  const double growth = min(memory_for(problem) <= usable ? most_growth : by_node, by_index);
  return comm.reduce(clamp(growth, 1.0, most_growth), MPI_MIN);
}

void check_memory(const Communicator& comm, const Problem& problem) {
  const MemoryLimit limit = memory_limit();
  const double needed = memory_for(problem) * ranks_sharing(comm, limit) / comm.size();
  comm.agree([&] {
    if (needed <= limit.bytes) return;
    throw bad_input(
        "a grid of {} cells needs {} of memory on a node {} {}; use fewer cells or more {}",
        problem.mesh.describe(), format_bytes(needed),
        limit.group.empty() ? "that has" : "where this job's control group allows",
        format_bytes(limit.bytes),
        limit.group.empty() ? "nodes" : "nodes, or ask for more (Slurm's --mem)");
  });
}

}  // namespace slipline
