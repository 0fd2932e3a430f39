#include "grid/derived.hpp"

#include <algorithm>

#include "grid/metrics.hpp"
#include "rows/ring.hpp"
#include "rows/systems.hpp"

namespace slipline {
namespace {

/// Sets each value to `value(primitive rows, i, j)`.
template <class Value>
void tabulate(const Grid& grid, const System& system, const Field& state, std::span<double> values,
              Value value) {
  const int width = grid.cells(Axis::x);
  RowRing rows(system.size(), width, 3);
  const auto primitive = [&](int j) {
    if (!grid.is_2d()) j = 0;
    return rows.get(j, [&](Row w) { system.to_primitive(state[j] - 1, w - 1, width + 2); });
  };
  auto next = values.begin();
  for (int j = 0; j < grid.cells(Axis::y); ++j) {
    const Stencil w{primitive(j - 1), primitive(j), primitive(j + 1)};
    for (int i = 0; i < width; ++i) *next++ = value(w, i, j);
  }
}

}  // namespace

void read_field(const Grid& grid, const System& system, const Field& state, std::string_view name,
                std::span<double> values) {
  const auto fill = [&](auto value) { tabulate(grid, system, state, values, value); };
  const Metrics metrics(grid);
  const auto gradient = [&](Stencil w, int k, int i, int j) {
    return PerAxis<double>{
        metrics.cell(Axis::x, i).derivative(w.at[k][i - 1], w.at[k][i], w.at[k][i + 1]),
        metrics.cell(Axis::y, j).derivative(w.before[k][i], w.at[k][i], w.after[k][i])};
  };
  const auto position = [](const auto& items, const auto& item) {
    return static_cast<int>(std::ranges::find(items, item) - items.begin());
  };
  const int variable = position(field_names(system.variables()), name);
  const int u = position(system.roles(), Role::x_velocity);
  const int v = position(system.roles(), Role::y_velocity);

  if (variable < system.size()) {
    fill([&](Stencil w, int i, int /*j*/) { return w.at[variable][i]; });
  } else if (name == "vorticity") {
    fill([&](Stencil w, int i, int j) { return gradient(w, v, i, j).x - gradient(w, u, i, j).y; });
  } else if (name == "schlieren") {
    fill([&](Stencil w, int i, int j) {
      const PerAxis<double> slope = gradient(w, 0, i, j);
      return sqrt(square(slope.x) + square(slope.y));
    });
  } else if (name == "mach") {
    fill([&](Stencil w, int i, int /*j*/) {
      // The sound speed is the wave speed of the same gas at rest.
      std::array<double, max_variables> at_rest{};
      for (int k = 0; k < system.size(); ++k) {
        if (k != u && k != v) at_rest.at(static_cast<std::size_t>(k)) = w.at[k][i];
      }
      return sqrt(square(w.at[u][i]) + square(w.at[v][i])) /
             system.largest_speeds(at_rest.data()).x;
    });
  } else {
    throw std::invalid_argument("no field called " + std::string(name));
  }
}

}  // namespace slipline
