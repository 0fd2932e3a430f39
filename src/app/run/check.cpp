#include "app/run/check.hpp"

#include <fmt/format.h>

#include "app/run/initial_data.hpp"
#include "app/run/initial_file.hpp"
#include "app/run/memory.hpp"
#include "io/insitu/catalyst.hpp"
#include "physics/boundaries/surfaces.hpp"

namespace slipline {
namespace {

/// Probes at most about `most` cells along each axis.
void probe(const Mesh& mesh, const CellFunction& function, int most) {
  std::array<double, max_variables> values{};
  for (int j = 0; j < mesh.y.cells(); j += 1 + mesh.y.cells() / most) {
    for (int i = 0; i < mesh.x.cells(); i += 1 + mesh.x.cells() / most) {
      function(i, j, values.data());
    }
  }
}

/// Checks the values of `formula` at t = 0, unless it reads fields.
void probe(const Mesh& mesh, const CellFormula& formula, double least) {
  if (!formula || !formula.fields.empty()) return;
  RowProgram points(formula.program);
  const auto check = [&](int i, int j, double* values) {
    if (is_solid(mesh, {i, j})) return;
    points.run(CellFormula::variables_at(mesh, i, j, 0), 1, {values, 1});
    for (const std::string& label : formula.labels) {
      const double value = *values++;
      if (std::isfinite(value) && value >= least) continue;
      throw bad_input("{}",
                      describe_fault(label, value, least, "in " + mesh.describe_cell(i, j), 0));
    }
  };
  probe(mesh, check, 256);
}

void probe_side(const Mesh& mesh, SidePlace place, const Side& side) {
  const GridAxis& across = mesh[place.normal];
  for (int k = 0; !side.empty() && k < mesh[other(place.normal)].cells(); ++k) {
    const Segment& segment = side.at(segment_at(mesh, place, side, k, 0));
    Point point = face_of_side(mesh, place, k);
    if (segment.gives_ghosts)
      point[place.normal] = across.center(place.upper ? across.cells() : -1);
    values_at(segment, point, 0);
  }
}

}  // namespace

Names probe_expressions(const Problem& problem) {
  Names notices = problem.notices;
  check_catalyst(Communicator(MPI_COMM_SELF), problem.catalyst.scripts);
  if (!problem.initial_file.empty())
    initial_file_fields(Communicator(MPI_COMM_SELF), problem, notices);
  probe(problem.mesh, problem.physics.velocity, -infinity);
  for (const TermModel& term : problem.physics.terms) {
    for (const TermModel::Given& given : term.given)
      probe(problem.mesh, given.formula, given.least);
  }
  probe(problem.mesh, sample_fields(problem, problem.initial, 0), 2048);
  probe(problem.mesh, sample_fields(problem, problem.exact, problem.time.end), 256);
  for (const SidePlace place : all_sides)
    probe_side(problem.mesh, place, side_at(problem.sides, place));
  return notices;
}

std::string describe_case(const Problem& problem) {
  const Mesh& mesh = problem.mesh;
  return fmt::format(
      "{}\n# {} cells, {} snapshots\n"
      "# memory: {} over all ranks, and some 40 MiB a rank for the libraries\n",
      problem.resolved, mesh.describe(),
      problem.output.fields.empty() ? 0 : problem.output.times.size(),
      format_bytes(memory_for(problem)));
}

}  // namespace slipline
