#include "physics/forcing.hpp"

#include "base/error.hpp"
#include "expr/cell_evaluator.hpp"

namespace slipline {

decltype(Forcing::row) row_from(decltype(Forcing::at) at, int variables, int points) {
  return
      [at = std::move(at), variables, points,
       buffer = std::make_shared<RowBuffer>(variables, points)](int /*j*/, double t) -> ConstRow {
        const CellFunction function = at(t, {0, 0});
        std::vector<double> values(static_cast<std::size_t>(variables));
        for (int k = 0; k < points; ++k) {
          function(k, 0, values.data());
          for (int v = 0; v < variables; ++v) (*buffer)[0][v][k] = values[v];
        }
        return (*buffer)[0];
      };
}

std::vector<Forcing::Label> numbered_labels(int count) {
  std::vector<Forcing::Label> labels;
  for (int k = 0; k < count; ++k) labels.push_back({std::to_string(k)});
  return labels;
}

std::optional<Forcing> forcing_of(const Grid& grid, std::string name, const CellFormula& formula,
                                  const std::vector<int>& numbers) {
  if (!formula.is_unsteady()) return std::nullopt;
  const CellFormula given = formula.fields.empty() ? formula : formula.given_parts();
  std::vector<Forcing::Label> labels = numbered_labels(given.size());
  for (std::size_t k = 0; k < numbers.size() && formula.fields.empty(); ++k)
    labels[k].name = std::to_string(numbers[k]);
  const auto rows = std::make_shared<CellEvaluator>(grid, given);
  // Points run the same program as rows, so that the two agree to the bit.
  const auto points = std::make_shared<RowProgram>(given.program);
  const Mesh& mesh = grid.mesh();
  return Forcing{
      .name = std::move(name),
      .labels = std::move(labels),
      .is_a_rate = true,
      .points = grid.block(),
      .all_points = mesh.cells(),
      .row =
          [rows, width = grid.cells(Axis::x)](int j, double t) {
            const ConstRow values = rows->evaluate({0, j, width}, t);
            if (const std::optional<Fault> fault = rows->fault())
              throw bad_input("{}", fault->story);
            return values;
          },
      .at = [points, &mesh](double t, PerAxis<double> shift) -> CellFunction {
        return [=, &mesh](int i, int j, double* values) {
          if (!points->run(CellFormula::variables_at(mesh, i, j, t, shift), 1, {values, 1})) {
            std::replace_if(
                values, values + points->program().results.size(),
                [](double value) { return !std::isfinite(value); }, 0);
          }
        };
      },
      .has_cheap_rows = true};
}

}  // namespace slipline
