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
void for_each_face(Axis axis, const Metrics& metrics, const Strip& strip, int j, Visit visit) {
  if (axis == Axis::x) {
    for (int i = 0, n = strip.width() + 1, first = strip.columns.begin; i < n; i += lanes)
      visit(i, metrics.x(first + i));
  } else {
    const Spacing<Batch> face = metrics.y(j + 1);
    for (int i = 0, n = strip.width(); i < n; i += lanes) visit(i, face);
  }
}

/// The integral of div(grad q) over the batch of cells at (i, j), where `q` points to their values
/// and `up` leads to the next row.
inline Batch integrated_laplacian(const Metrics& metrics, int i, int j, const double* q,
                                  std::ptrdiff_t up) {
  const auto net = [&](Axis axis, std::ptrdiff_t next) {
    const Batch one(1.0);
    return conducted(metrics.along(axis, i, j, 1), one, q, q + next) -
           conducted(metrics.along(axis, i, j), one, q - next, q);
  };
  return net(Axis::x, 1) * metrics.y(j).width + net(Axis::y, up) * metrics.x(i).width;
}

/// Forward Euler is stable for a diffusivity of 1 up to a step of 1 / this.
inline double diffusive_rate_on(const Mesh& mesh) {
  const double along_y = mesh.dimensions == 2 ? 1 / square(mesh.y.narrowest()) : 0;
  return 2 * (1 / square(mesh.x.narrowest()) + along_y);
}

}  // namespace slipline
