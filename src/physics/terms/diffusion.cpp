// The flux -D grad q for a constant D, by central differences (Levy 2005, after eq. 2.9).
#include "mesh/metrics.hpp"
#include "physics/terms/forces.hpp"

namespace slipline {
namespace {

class Diffusion final : public Term {
 public:
  Diffusion(const Grid& grid, const Forces& forces)
      : mesh_(grid.mesh()), metrics_(grid), diffusivities_(forces.constant_diffusion) {
    const double greatest = forces.greatest_constant_diffusivity();
    rate_ = forces.is_implicit ? 0 : greatest * diffusive_rate_on(mesh_);
    cause_ = greatest == forces.diffusivity_of(0) ? "equations.viscosity"
                                                  : "the diffusivity of a scalar";
  }

  bool has_fluxes() const override { return true; }
  void follow_grid(const Grid& grid) override { metrics_ = Metrics(grid); }

  void add_fluxes(Axis axis, const Strip& strip, int j, Row flux) override {
    if (strip.leaves_implicit) return;
    if (axis == Axis::x) {
      add(strip.row(j) - 1, strip.row(j), flux, strip.width() + 1,
          [&](int i) { return metrics_.x(strip.columns.begin + i); });
    } else {
      add(strip.row(j), strip.row(j + 1), flux, strip.width(),
          [face = metrics_.y(j + 1)](int /*i*/) { return face; });
    }
  }

  double diffusive_rate() const override { return rate_; }

  Bottleneck bottleneck(const Report& /*report*/) const override {
    return bottleneck_at(mesh_, cause_, mesh_.x.narrowest_cell(), mesh_.y.narrowest_cell(), rate_);
  }

 private:
  template <class FaceAt>
  [[gnu::flatten]] void add(ConstRow below, ConstRow above, Row flux, int n, FaceAt face) const {
    for (const auto [v, diffusivity] : diffusivities_) {
      for (int i = 0; i < n; i += lanes) {
        const Batch gradient = face(i).face_gradient(load(below[v] + i), load(above[v] + i));
        store(flux[v] + i, load(flux[v] + i) - diffusivity * gradient);
      }
    }
  }

  const Mesh& mesh_;
  Metrics metrics_;
  std::vector<ConstantDiffusivity> diffusivities_;
  const char* cause_;
  double rate_;
};

}  // namespace

double diffusive_rate_on(const Mesh& mesh) {
  const double along_y = mesh.dimensions == 2 ? 1 / square(mesh.y.narrowest()) : 0;
  return 2 * (1 / square(mesh.x.narrowest()) + along_y);
}

std::unique_ptr<Term> make_diffusion(const Grid& grid, const System& /*system*/,
                                     const Forces& forces, Reductions& /*reductions*/) {
  return std::make_unique<Diffusion>(grid, forces);
}

}  // namespace slipline
