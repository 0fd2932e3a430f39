/// The operator div(beta grad q), in finite volumes: a central difference on each face (Levy 2005,
/// after eq. 2.9). Viscosity, the conduction of heat and the diffusion of scalars take its fluxes.
/// An implicit solve takes its integrals as the residual, and inverts the same stencil as a
/// Laplacian (numerics/poisson), as the pressure does.
#pragma once

#include "mesh/metrics.hpp"
#include "mesh/strip.hpp"

namespace slipline {

/// beta dq/dn on a batch of faces, from the cells on their two sides. The flux is minus this.
inline Batch conducted(const Spacing<Batch>& face, const Batch& beta, const double* below,
                       const double* above) {
  return beta * face.face_gradient(load(below), load(above));
}

/// Calls `visit(i, spacing)` for each batch of the faces of FluxScheme::x_fluxes(j) or y_fluxes(j).
template <class Visit>
void for_each_face(Axis axis, const MetricsView& metrics, const Strip& strip, int j, Visit visit) {
  if (axis == Axis::x) {
    for (int i = 0, n = strip.width() + 1, first = strip.columns.begin; i < n; i += lanes)
      visit(i, metrics.x(first + i));
  } else {
    const Spacing<Batch> face = metrics.y(j + 1);
    for (int i = 0, n = strip.width(); i < n; i += lanes) visit(i, face);
  }
}

/// The integral of div(beta grad q) over the batch of cells at (i, j), where `q` points to their
/// values and `up` leads to the next row. `beta(axis, 0)` is on their lower faces, and 1 gives the
/// upper ones.
template <class Beta>
Batch integrated_diffusion(const MetricsView& metrics, int i, int j, const double* q,
                           std::ptrdiff_t up, Beta beta) {
  const auto net = [&](Axis axis, std::ptrdiff_t next) {
    return conducted(metrics.along(axis, i, j, 1), beta(axis, 1), q, q + next) -
           conducted(metrics.along(axis, i, j), beta(axis, 0), q - next, q);
  };
  return net(Axis::x, 1) * metrics.y(j).width + net(Axis::y, up) * metrics.x(i).width;
}

/// The same with a beta of 1.
inline Batch integrated_laplacian(const MetricsView& metrics, int i, int j, const double* q,
                                  std::ptrdiff_t up) {
  return integrated_diffusion(metrics, i, j, q, up,
                              [](Axis /*axis*/, int /*upper*/) { return Batch(1.0); });
}

/// Forward Euler is stable for a diffusivity of 1 up to a step of 1 / this. Beside an axis or a
/// centre, a cell's outer face is large for its volume.
inline double diffusive_rate_on(const Mesh& mesh) {
  const auto along = [&](Axis axis) {
    const GridAxis& cells = mesh[axis];
    const double plane = 1 / square(cells.narrowest());
    if (!mesh.is_curved() || axis != mesh.radial_axis()) return plane;
    const double excess = mesh.geometry == Geometry::spherical ? 0.5 : 0.25;
    return max(plane, (1 / cells.width(0) + excess / cells.center(0)) / cells.width(0));
  };
  return 2 * (along(Axis::x) + (mesh.dimensions == 2 ? along(Axis::y) : 0));
}

}  // namespace slipline
