#include "mesh/sampling.hpp"

namespace slipline {

std::vector<GaussPoint> gauss_points(int dimensions) {
  using Rule = std::vector<std::pair<double, double>>;  // offsets and weights
  const Rule gauss{{-std::sqrt(0.15), 5.0 / 18}, {0, 8.0 / 18}, {std::sqrt(0.15), 5.0 / 18}};
  std::vector<GaussPoint> points;
  for (const auto& [y, y_weight] : dimensions == 2 ? gauss : Rule{{0, 1}}) {
    for (const auto& [x, x_weight] : gauss) points.push_back({{x, y}, x_weight * y_weight});
  }
  return points;
}

CellFunction sample(const Mesh& mesh, const PointFunction& function, int count, double t,
                    Sampling sampling, const System* law, PerAxis<double> shift) {
  if (sampling == Sampling::center) {
    return [&mesh, function, t, shift](int i, int j, double* values) {
      function.evaluate(mesh.x.position(i, shift.x), mesh.y.position(j, shift.y), t, values);
    };
  }
  return [&mesh, function, count, t, law, shift, points = gauss_points(mesh.dimensions)](
             int i, int j, double* values) {
    using State = std::array<double, max_variables>;
    const auto state_at = [&](double x_offset, double y_offset) {
      State state{};
      function.evaluate(mesh.x.position(i, shift.x + x_offset),
                        mesh.y.position(j, shift.y + y_offset), t, state.data());
      if (law != nullptr) law->to_conserved(state.data(), state.data());
      return state;
    };
    // Summing departures from the centre keeps a constant state exact.
    const State center = state_at(0, 0);
    State mean = center;
    for (const GaussPoint& point : points) {
      const State state = state_at(point.offset.x, point.offset.y);
      for (std::size_t v = 0; v < static_cast<std::size_t>(count); ++v) {
        mean[v] += point.weight * (state[v] - center[v]);
      }
    }
    // The way back from the conserved state would round, and part it from a prescribed side.
    if (mean == center) {
      return function.evaluate(mesh.x.position(i, shift.x), mesh.y.position(j, shift.y), t, values);
    }
    if (law != nullptr) law->to_primitive(mean.data(), mean.data());
    std::copy_n(mean.begin(), count, values);
  };
}

PointFunction completed(const PointFunction& function, int count, const Completion& complete) {
  return {[=](double x, double y, double t, double* values) {
            function.evaluate(x, y, t, values);
            complete({x, y}, t, values);
          },
          function.unsteady,
          [=](const PerAxis<Coefficient>& place, double t, int n, Row values) {
            function.evaluate_row(place, t, n, values);
            std::vector<double> point(static_cast<std::size_t>(count));
            for (int i = 0; i < n; ++i) {
              for (int v = 0; v < count; ++v) point[v] = values[v][i];
              complete({place.x.of_cell(i), place.y.of_cell(i)}, t, point.data());
              for (int v = 0; v < count; ++v) values[v][i] = point[v];
            }
          }};
}

void set_row(const Grid& grid, Row row, int j, int count, const CellFunction& function) {
  std::array<double, max_variables> values{};
  for (int i = 0; i < grid.cells(Axis::x); ++i) {
    function(grid.global(Axis::x, i), grid.global(Axis::y, j), values.data());
    for (int v = 0; v < count; ++v) row[v][i] = values[static_cast<std::size_t>(v)];
  }
}

}  // namespace slipline
