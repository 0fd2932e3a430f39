// The flux -viscosity * grad q, by central differences (Levy 2005, after eq. 2.9).
#include "grid/metrics.hpp"
#include "terms/forces.hpp"

namespace slipline {
namespace {

class Diffusion final : public Term {
 public:
  Diffusion(const Grid& grid, int variables, double viscosity)
      : mesh_(grid.mesh()), metrics_(grid), variables_(variables), viscosity_(viscosity) {
    const double along_y = grid.is_2d() ? 1 / square(mesh_.y.narrowest()) : 0;
    rate_ = 2 * viscosity * (1 / square(mesh_.x.narrowest()) + along_y);
  }

  bool keeps_still() const override { return true; }
  void follow_grid(const Grid& grid) override { metrics_ = Metrics(grid); }

  void add_fluxes(Axis axis, const Strip& strip, int j, Row flux) const override {
    if (axis == Axis::x) {
      add(strip.row(j) - 1, strip.row(j), flux, strip.width() + 1,
          [&](int i) { return metrics_.x(strip.columns.begin + i); });
    } else {
      add(strip.row(j), strip.row(j + 1), flux, strip.width(),
          [face = metrics_.y(j + 1)](int /*i*/) { return face; });
    }
  }

  void add_cut_transport(const CutGradient& cut, double dt, Row moved) const override {
    const Stencil q = cut.q;
    for (int v = 0; v < variables_; ++v) {
      for (int i = 0; i < cut.n; i += lanes) {
        const Batch gradient = cut.behind.at(i) * (load(q.at[v] + i) - load(q.before[v] + i)) +
                               cut.ahead.at(i) * (load(q.after[v] + i) - load(q.at[v] + i));
        store(moved[v] + i, load(moved[v] + i) - dt * viscosity_ * gradient);
      }
    }
  }

  /// Forward Euler is stable up to 1 / this.
  double added_rate() const override { return rate_; }

  Bottleneck bottleneck(const Report& /*report*/) const override {
    return bottleneck_at(mesh_, "equations.viscosity", mesh_.x.narrowest_cell(),
                         mesh_.y.narrowest_cell(), rate_);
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

  const Mesh& mesh_;
  Metrics metrics_;
  int variables_;
  double viscosity_;
  double rate_;
};

}  // namespace

std::unique_ptr<Term> make_diffusion(const Grid& grid, int variables, const Forces& forces,
                                     Reductions& /*reductions*/) {
  return std::make_unique<Diffusion>(grid, variables, forces.viscosity);
}

}  // namespace slipline
