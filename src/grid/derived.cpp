#include "grid/derived.hpp"

#include <algorithm>
#include <optional>

#include "grid/metrics.hpp"
#include "rows/ring.hpp"
#include "rows/systems.hpp"

namespace slipline {
namespace {

/// Sets each value to `value(primitive rows, i, j)`, where the rows start at the cell in hand. It
/// goes in strips, since in 1D a few whole rows would be several copies of the state.
template <class Value>
void tabulate(const Grid& grid, const System& system, const Field& state, std::span<double> values,
              Value value) {
  const int width = grid.cells(Axis::x);
  const int strip = std::min(width, 4096);
  RowRing rows(system.size(), strip, 3);
  for (int first = 0; first < width; first += strip) {
    const int n = std::min(strip, width - first);
    const auto primitive = [&](int j) {
      if (!grid.is_2d()) j = 0;
      return rows.get(j, [&](Row w) { system.to_primitive(state[j] + first - 1, w - 1, n + 2); });
    };
    rows.clear();
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      const Stencil w{primitive(j - 1), primitive(j), primitive(j + 1)};
      double* row = values.data() + std::ptrdiff_t{j} * width + first;
      for (int i = 0; i < n; ++i)
        row[i] = value({w.before + i, w.at + i, w.after + i}, first + i, j);
    }
  }
}

}  // namespace

void read_field(const Grid& grid, const System& system, const Field& state, std::string_view name,
                std::span<double> values) {
  const auto fill = [&](auto value) { tabulate(grid, system, state, values, value); };
  std::optional<Metrics> metrics;
  const auto gradient = [&](Stencil w, int k, int i, int j) {
    if (!metrics) metrics.emplace(grid);
    return PerAxis<double>{
        metrics->cell(Axis::x, i).derivative(w.at[k][-1], w.at[k][0], w.at[k][1]),
        metrics->cell(Axis::y, j).derivative(w.before[k][0], w.at[k][0], w.after[k][0])};
  };
  const auto position = [](const auto& items, const auto& item) {
    return static_cast<int>(std::ranges::find(items, item) - items.begin());
  };
  const int variable = position(field_names(system.variables()), name);
  const int u = position(system.roles(), Role::x_velocity);
  const int v = position(system.roles(), Role::y_velocity);

  if (variable < system.size()) {
    fill([&](Stencil w, int /*i*/, int /*j*/) { return w.at[variable][0]; });
  } else if (name == "vorticity") {
    fill([&](Stencil w, int i, int j) { return gradient(w, v, i, j).x - gradient(w, u, i, j).y; });
  } else if (name == "schlieren") {
    fill([&](Stencil w, int i, int j) {
      const PerAxis<double> slope = gradient(w, 0, i, j);
      return sqrt(square(slope.x) + square(slope.y));
    });
  } else if (name == "mach") {
    fill([&](Stencil w, int /*i*/, int /*j*/) {
      // The sound speed is the wave speed of the same gas at rest.
      std::array<double, max_variables> at_rest{};
      for (int k = 0; k < system.size(); ++k) {
        if (k != u && k != v) at_rest.at(static_cast<std::size_t>(k)) = w.at[k][0];
      }
      return sqrt(square(w.at[u][0]) + square(w.at[v][0])) /
             system.largest_speeds(at_rest.data()).x;
    });
  } else {
    throw std::invalid_argument("no field called " + std::string(name));
  }
}

}  // namespace slipline
