#include "terms/viscous.hpp"

#include "grid/metrics.hpp"

namespace slipline {
namespace {

class Viscous final : public FluxScheme {
 public:
  Viscous(std::unique_ptr<FluxScheme> inviscid, const Grid& grid, int variables, double viscosity)
      : inviscid_(std::move(inviscid)),
        metrics_(grid),
        variables_(variables),
        viscosity_(viscosity) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    inviscid_->start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    inviscid_->x_fluxes(j, flux);
    add(strip_.row(j) - 1, strip_.row(j), flux, strip_.width() + 1,
        [&](int i) { return metrics_.x(strip_.columns.begin + i); });
  }

  void y_fluxes(int j, Row flux) override {
    inviscid_->y_fluxes(j, flux);
    add(strip_.row(j), strip_.row(j + 1), flux, strip_.width(),
        [face = metrics_.y(j + 1)](int /*i*/) { return face; });
  }

 private:
  template <class FaceAt>
  [[gnu::flatten]] void add(ConstRow below, ConstRow above, Row flux, int n, FaceAt face) const {
    const double viscosity = viscosity_;
    for (int v = 0; v < variables_; ++v) {
      for (int i = 0; i < n; i += lanes) {
        const Batch gradient = face(i).face_gradient(load(below[v] + i), load(above[v] + i));
        store(flux[v] + i, load(flux[v] + i) - viscosity * gradient);
      }
    }
  }

  std::unique_ptr<FluxScheme> inviscid_;
  Metrics metrics_;
  int variables_;
  double viscosity_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> with_viscosity(std::unique_ptr<FluxScheme> scheme, const Grid& grid,
                                           int variables, double viscosity) {
  if (viscosity == 0) return scheme;
  return std::make_unique<Viscous>(std::move(scheme), grid, variables, viscosity);
}

double viscous_rate(const Mesh& mesh, double viscosity) {
  const double along_y = mesh.dimensions == 2 ? 1 / square(mesh.y.narrowest()) : 0;
  return 2 * viscosity * (1 / square(mesh.x.narrowest()) + along_y);
}

}  // namespace slipline
