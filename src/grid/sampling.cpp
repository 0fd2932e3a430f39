#include "grid/sampling.hpp"

#include <span>

namespace slipline {
namespace {

struct Node {
  double offset;  ///< from the centre, in cell widths
  double weight;
};

/// Three-point Gauss rule, exact to degree 5.
const std::array<Node, 3> gauss{
    {{-std::sqrt(0.15), 5.0 / 18}, {0, 8.0 / 18}, {std::sqrt(0.15), 5.0 / 18}}};
const std::array<Node, 1> midpoint{{{0, 1}}};

}  // namespace

CellFunction sample(const Mesh& mesh, const PointFunction& function, int count, double t,
                    Sampling sampling, const System* law, PerAxis<double> shift) {
  if (sampling == Sampling::center) {
    return [&mesh, function, t, shift](int i, int j, double* values) {
      function.evaluate(mesh.x.position(i, shift.x), mesh.y.position(j, shift.y), t, values);
    };
  }
  return [&mesh, function, count, t, law, shift](int i, int j, double* values) {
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
    using Rule = std::span<const Node>;
    for (const Node& y : mesh.dimensions == 2 ? Rule(gauss) : Rule(midpoint)) {
      for (const Node& x : gauss) {
        const State state = state_at(x.offset, y.offset);
        for (std::size_t v = 0; v < max_variables; ++v) {
          mean[v] += x.weight * y.weight * (state[v] - center[v]);
        }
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

void set_row(const Grid& grid, Row row, int j, int count, const CellFunction& function) {
  std::array<double, max_variables> values{};
  for (int i = 0; i < grid.cells(Axis::x); ++i) {
    function(grid.global(Axis::x, i), grid.global(Axis::y, j), values.data());
    for (int v = 0; v < count; ++v) row[v][i] = values[static_cast<std::size_t>(v)];
  }
}

}  // namespace slipline
