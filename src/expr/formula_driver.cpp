#include "expr/formula_driver.hpp"

#include "base/error.hpp"
#include "expr/cell_evaluator.hpp"

namespace slipline {

std::optional<Driver> driver_of(const Grid& grid, std::string name, const CellFormula& formula,
                                std::vector<int> numbers) {
  if (!formula.is_unsteady()) return std::nullopt;
  const CellFormula given = formula.fields.empty() ? formula : formula.given_parts();
  if (!formula.fields.empty()) numbers.clear();
  const auto rows = std::make_shared<CellEvaluator>(grid, given);
  // Points run the same program as rows, so that the two agree to the bit.
  const auto points = std::make_shared<RowProgram>(given.program);
  const Mesh& mesh = grid.mesh();
  return Driver{
      .name = std::move(name),
      .variables = given.size(),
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
      .has_cheap_rows = true,
      .numbers = std::move(numbers)};
}

}  // namespace slipline
