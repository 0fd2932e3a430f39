// What a FluxUpdate lets out through a side of the domain.
#include "mesh/cut_mesh.hpp"
#include "numerics/sweep/flux_update.hpp"

namespace slipline {

/// The strip is the side's own row of cells, or its last batch of columns.
std::vector<Total<double>> FluxUpdate::outflow(
    Field& state, double time, SidePlace side,
    const std::function<void(int along, ConstRow fluxes)>& visit) {
  std::vector<Total<double>> totals(static_cast<std::size_t>(variables_));
  const Axis normal = side.normal;
  const bool upper = side.upper;
  const int end = upper ? grid_.mesh()[normal].cells() - 1 : 0;
  if (!grid_.block()[normal].contains(end)) return totals;
  const int cell = end - grid_.global(normal, 0);
  Box cells{{0, grid_.cells(Axis::x)}, {0, grid_.cells(Axis::y)}};
  cells[normal] = {normal == Axis::x ? cell / margin * margin : cell, cell + 1};

  const Stage instant = Stage::instant(state, time);
  const auto add = [&](int along, ConstRow face) {
    const Mesh& mesh = grid_.mesh();
    const int k = grid_.global(other(normal), along);
    if (open_share(mesh, cell_at_side(mesh, side, k), side) == 0) return;
    if (visit) visit(along, face);
    const Point place = face_of_side(mesh, side, k);
    const double area = (upper ? 1 : -1) * mesh[other(normal)].width(k) * mesh.depth_at(place);
    for (int v = 0; v < variables_; ++v) {
      const Weighting weighting = flux_weighting(terms_.system().variables()[v].role);
      const double arm = weighting != Weighting::moment ? 1
                         : normal == mesh.radial_axis()
                             ? moment_arm(mesh[normal], upper ? end + 1 : 0)
                             : place.y;
      totals[v].add(area * arm * *face[v]);
    }
  };
  for_each_part(cells.x, strip_width, [&](Range columns) {
    start(instant, {columns, cells.y});
    for (int j = cells.y.begin; j < cells.y.end; ++j) {
      prepare(j);
      if (normal == Axis::x) add(j, x_faces_ + (upper ? columns.size() : 0));
      for (int i = 0; normal == Axis::y && i < columns.size(); ++i)
        add(columns.begin + i, (upper ? above_ : below_) + i);
    }
  });
  return totals;
}

}  // namespace slipline
