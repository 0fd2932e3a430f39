#include "io/analysis/derivatives.hpp"

#include "mesh/cut_mesh.hpp"

namespace slipline {
namespace {

/// The derivative in a cell, as weights of the differences from it to two others in its line.
struct ThreeCells {
  std::array<int, 2> steps{0, 0};
  std::array<double, 2> weights{0, 0};
};

ThreeCells parabola_at(const Grid& grid, Axis axis, int local) {
  const GridAxis& line = grid.mesh()[axis];
  if (line.cells() == 1) return {};
  const int i = grid.global(axis, local);
  const auto distance = [&](int step) { return line.center(i + step) - line.center(i); };
  const int inwards = line.periodic() ? 0 : i == 0 ? 1 : i == line.cells() - 1 ? -1 : 0;
  if (inwards != 0 && (line.cells() == 2 || !grid.with_ghosts(axis).contains(local + 2 * inwards)))
    return {{inwards, 0}, {1 / distance(inwards), 0}};
  const std::array steps = inwards == 0 ? std::array{-1, 1} : std::array{inwards, 2 * inwards};
  const double a = distance(steps[0]);
  const double b = distance(steps[1]);
  return {steps, {b / (a * (b - a)), a / (b * (a - b))}};
}

/// The cell one step along `axis`, if fluid passes to it.
std::optional<CellIndex> reached(const Mesh& mesh, std::optional<CellIndex> from, Axis axis,
                                 int step) {
  if (!from || step == 0) return from;
  const SidePlace face{axis, step > 0};
  const std::optional<CellIndex> next = neighbour(mesh, *from, face);
  return next && !is_solid(mesh, *next) && open_share(mesh, *from, face) > 0 ? next : std::nullopt;
}

/// By least squares, over those of the eight cells around that no wall hides.
Point fitted_gradient(const Grid& grid, const Field& values, int variable, CellIndex cell) {
  const Mesh& mesh = grid.mesh();
  if (is_solid(mesh, cell)) return {0, 0};
  const CellIndex local = local_index(grid, cell);
  const Point size = size_of(mesh, cell);
  Point squares{1e-12, 1e-12};  // so that a gap of one cell has no slope across it
  double mixed = 0;
  Point moments{0, 0};
  for (int b = -1; b <= 1; ++b) {
    for (int a = -1; a <= 1; ++a) {
      std::optional<CellIndex> other = reached(mesh, reached(mesh, cell, Axis::x, a), Axis::y, b);
      if (!other) other = reached(mesh, reached(mesh, cell, Axis::y, b), Axis::x, a);
      if (!other) continue;
      const Point apart = center_of(mesh, {cell.x + a, cell.y + b}) - center_of(mesh, cell) +
                          mesh.value_offset(other->x, other->y) - mesh.value_offset(cell.x, cell.y);
      const Point arm{apart.x / size.x, apart.y / size.y};
      squares = squares + Point{square(arm.x), square(arm.y)};
      mixed += arm.x * arm.y;
      moments =
          moments +
          (values[local.y + b][variable][local.x + a] - values[local.y][variable][local.x]) * arm;
    }
  }
  const double determinant = squares.x * squares.y - square(mixed);
  return {(squares.y * moments.x - mixed * moments.y) / (determinant * size.x),
          (squares.x * moments.y - mixed * moments.x) / (determinant * size.y)};
}

}  // namespace

void differentiate(const Grid& grid, const Field& values, std::span<const Axis> axes,
                   Field& slopes) {
  const Mesh& mesh = grid.mesh();
  PerAxis<std::vector<ThreeCells>> stencils;
  for (const Axis axis : both_axes) {
    for (int k = 0; k < grid.cells(axis); ++k) stencils[axis].push_back(parabola_at(grid, axis, k));
  }
  const auto meets_a_body = [&](CellIndex cell, Axis axis, int step) {
    cell[axis] = mesh[axis].image(cell[axis] + step);
    return mesh.cuts->is_solid(cell) || mesh.cuts->cut(cell) != nullptr;
  };
  for (int v = 0; v < values.variables(); ++v) {
    const Axis axis = axes[static_cast<std::size_t>(v)];
    const std::ptrdiff_t stride = values.stride(axis);
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      for (int i = 0; i < grid.cells(Axis::x); ++i) {
        const auto& [steps, weights] =
            stencils[axis][static_cast<std::size_t>(axis == Axis::x ? i : j)];
        const double* own = values[j][v] + i;
        const CellIndex cell{grid.global(Axis::x, i), grid.global(Axis::y, j)};
        const bool is_fitted =
            mesh.cuts && (meets_a_body(cell, axis, 0) || meets_a_body(cell, axis, steps[0]) ||
                          meets_a_body(cell, axis, steps[1]));
        slopes[j][v][i] = is_fitted ? fitted_gradient(grid, values, v, cell)[axis]
                                    : weights[0] * (own[steps[0] * stride] - *own) +
                                          weights[1] * (own[steps[1] * stride] - *own);
      }
    }
  }
}

}  // namespace slipline
