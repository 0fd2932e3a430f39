#include "numerics/methods/stencil_scheme.hpp"

namespace slipline {

// A row holds w, then the flux and the speed along each axis, then the extra runs.
StencilScheme::StencilScheme(const Grid& grid, const System& system, int extra_runs)
    : grid_(grid),
      system_(system),
      rows_(3 * system.size() + 2 + extra_runs, widest_strip(grid), 2 * reach) {}

void StencilScheme::start(const Strip& strip) {
  strip_ = strip;
  rows_.clear();
}

StencilScheme::Cells StencilScheme::cells(Axis axis, int i, int j) {
  const int size = system_.size();
  const auto flux_run = [&](Axis along) { return along == Axis::x ? size : 2 * size + 1; };
  const Row row = rows_.get(j, [&](Row whole) {
    const Row w = whole - margin;
    const ConstRow q = strip_.row(j) - margin;
    const int n = margin + strip_.width() + reach;
    system_.to_primitive(q, w, n);
    for (const Axis along : both_axes) {
      if (grid_.ghosts(along) == 0) continue;
      system_.physical_flux(along, w, w.from(flux_run(along)), w[flux_run(along) + size], n);
    }
    prepare(w, w.from(3 * size + 2), n);
  }) + i;
  return {row, row.from(flux_run(axis)), row[flux_run(axis) + size], row.from(3 * size + 2)};
}

void StencilScheme::x_fluxes(int j, Row flux) {
  Line line;
  for (int k = 1 - reach; k <= reach; ++k) line.cells[1 + k] = cells(Axis::x, k - 1, j);
  face_fluxes(Axis::x, {strip_.columns.begin, j, strip_.width() + 1}, line, flux);
}

void StencilScheme::y_fluxes(int j, Row flux) {
  Line line;
  for (int k = 1 - reach; k <= reach; ++k) line.cells[1 + k] = cells(Axis::y, 0, j + k);
  face_fluxes(Axis::y, {strip_.columns.begin, j + 1, strip_.width()}, line, flux);
}

}  // namespace slipline
