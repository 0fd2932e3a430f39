#include "mesh/bottleneck.hpp"

#include <fmt/format.h>

namespace slipline {

Bottleneck bottleneck_at(const Mesh& mesh, std::string_view cause, int i, int j, double rate) {
  const std::string height =
      mesh.dimensions == 2 ? fmt::format(" and {:.3g} high", mesh.y.width(j)) : "";
  return {rate, fmt::format("{} in {}, which is {:.3g} wide{}", cause, mesh.describe_cell(i, j),
                            mesh.x.width(i), height)};
}

Bottleneck fastest_cell(const Grid& grid, std::string_view cause,
                        const std::function<double(Span)>& rate) {
  const auto fastest = [&](int count, auto cells) {
    std::vector<double> rates;
    for (int k = 0; k < count; ++k) rates.push_back(rate(cells(k)));
    return static_cast<int>(std::ranges::max_element(rates) - rates.begin());
  };
  const int width = grid.cells(Axis::x);
  const int j = fastest(grid.cells(Axis::y), [&](int k) { return Span{0, k, width}; });
  const int i = fastest(width, [&](int k) { return Span{k, j, 1}; });
  return bottleneck_at(grid.mesh(), cause, grid.global(Axis::x, i), grid.global(Axis::y, j),
                       rate({i, j, 1}));
}

}  // namespace slipline
