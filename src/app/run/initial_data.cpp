#include "app/run/initial_data.hpp"

#include "app/run/initial_file.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {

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
