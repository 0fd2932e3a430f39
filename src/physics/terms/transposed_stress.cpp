#include "physics/terms/transposed_stress.hpp"

namespace slipline {

[[gnu::flatten]] ConstRow TransposedStress::corners(const Strip& strip, int j) {
  return corners_.get(j, [&](Row row) {
    const Spacing<Batch> y = metrics_.y(j);
    for (int v = 0; v < 2; ++v) {
      const double* below = strip.row(j - 1)[v];
      const double* above = strip.row(j)[v];
      for (int i = 0, n = strip.width() + 1; i < n; i += lanes) {
        const Spacing<Batch> x = metrics_.x(strip.columns.begin + i);
        store(row[v] + i, y.at_face(x.at_face(load(below + i - 1), load(below + i)),
                                    x.at_face(load(above + i - 1), load(above + i))));
      }
    }
  });
}

[[gnu::flatten]] void TransposedStress::add_fluxes(Axis axis, const Strip& strip, int j,
                                                   const double* viscosity, Row flux) {
  const ConstRow above = corners(strip, j + 1);
  if (axis == Axis::y) {
    double* kept = radial_[(j + margin) % 2][0];
    for (int i = 0, n = strip.width(); i < n; i += lanes) {
      const Batch scale = load(viscosity + i) * metrics_.x(strip.columns.begin + i).per_width;
      const Vector<Batch, 2> slopes = scale * (load<2>(above, i + 1) - load<2>(above, i));
      store(kept + i, slopes[0]);
      store(flux, i, load<2>(flux, i) + Vector<Batch, 2>{-slopes[1], slopes[0]});
    }
    return;
  }
  const ConstRow below = corners(strip, j);
  const FaceShares shares = grid_.face_shares(j);
  const Batch per_dy = metrics_.y(j).per_width;
  for (int i = 0, n = strip.width() + 1; i < n; i += lanes) {
    const Vector<Batch, 2> changes{
        shares.upper * load(above[1] + i) - shares.lower * load(below[1] + i),
        load(below[0] + i) - load(above[0] + i)};
    store(flux, i, load<2>(flux, i) + (load(viscosity + i) * per_dy) * changes);
  }
}

void TransposedStress::add_forces(const Strip& strip, int j, Row rates) const {
  const Rings::Curvatures taken = grid_.rings().curvatures(Weighting::ring, 0, j);
  const double* below = radial_[(j - 1 + margin) % 2][0];
  const double* above = radial_[(j + margin) % 2][0];
  for (int i = 0, n = strip.width(); i < n; i += lanes)
    store(rates[1] + i, load(rates[1] + i) + taken.loss(i, below, above));
}

}  // namespace slipline
