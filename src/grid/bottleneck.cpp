#include "grid/bottleneck.hpp"

#include <fmt/core.h>

namespace slipline {

Bottleneck bottleneck_at(const Mesh& mesh, std::string_view cause, int i, int j, double rate) {
  const std::string height =
      mesh.dimensions == 2 ? fmt::format(" and {:.3g} high", mesh.y.width(j)) : "";
  return {rate, fmt::format("{} in {}, which is {:.3g} wide{}", cause, mesh.describe_cell(i, j),
                            mesh.x.width(i), height)};
}

Bottleneck fastest_cell(const Grid& grid, std::string_view cause,
                        const std::function<double(int i, int j)>& rate) {
  double most = 0;
  PerAxis<int> cell{0, 0};
  for (int j = 0; j < grid.cells(Axis::y); ++j) {
    for (int i = 0; i < grid.cells(Axis::x); ++i) {
      const double here = rate(i, j);
      if (here <= most) continue;
      most = here;
      cell = {i, j};
    }
  }
  return bottleneck_at(grid.mesh(), cause, grid.global(Axis::x, cell.x),
                       grid.global(Axis::y, cell.y), most);
}

}  // namespace slipline
