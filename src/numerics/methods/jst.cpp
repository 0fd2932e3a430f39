// The Jameson-Schmidt-Turkel scheme: a blend of second and fourth differences, by a switch.
#include "numerics/methods/diffusive_scheme.hpp"
#include "numerics/methods/makers.hpp"

namespace slipline {
namespace {

class Jst final : public DiffusiveScheme {
 public:
  Jst(const Grid& grid, const System& system, const SchemeOptions& options)
      : DiffusiveScheme(grid, system, options),
        by_pressure_(options.jst_switch == JstSwitch::pressure),
        k2_(options.k2),
        k4_(options.k4),
        stiffness_(by_pressure_ ? system.gas()->stiffness(std::array{1.0, 0.0, 0.0, 1.0}.data())
                                : 0) {}

 private:
  /// His epsilon(2) and epsilon(4).
  struct Blend {
    Batch second;
    Batch fourth;
  };

  [[gnu::flatten]] void face_fluxes(Axis axis, Span faces, const Line& cells, Row flux) override {
    each_face(
        axis, faces, cells,
        [&, size = system_.size(), average = average_](int i, const Face& here, const Line& line) {
          Blend blend = by_pressure_ ? pressure_switch(here, line, i) : Blend{};
          for (int v = 0; v < size; ++v) {
            Differences d = here.differences(line, &Cells::extra, v, i);
            if (!by_pressure_) {
              const Batch rough = average.roughness(d.ahead, d.behind, d.threshold);
              blend = {here.alpha * rough, 2 * k4_ * here.alpha * (1.0 - rough)};
            }
            store_flux(
                here, line, v, i,
                blend.second * d.middle - blend.fourth * ((d.ahead + d.behind) - 2.0 * d.middle),
                flux);
          }
        });
  }

  /// The original switch: the relative second difference of pressure turns on the first-order
  /// diffusion, and turns off the background one.
  Blend pressure_switch(const Face& here, const Line& line, int i) const {
    const int p = system_.size() - 1;
    Differences d = here.differences(line, &Cells::w, p, i);
    const auto at = [&](int k) { return load(line[k].w[p] + i) + stiffness_; };
    const Batch sensor = max(abs(d.middle - d.behind) / ((at(-1) + at(1)) + 2.0 * at(0)),
                             abs(d.ahead - d.middle) / ((at(0) + at(2)) + 2.0 * at(1)));
    const Batch second = min(k2_ * here.speed * sensor, here.alpha);
    return {second, max(k4_ * here.speed - second, Batch(0.0))};
  }

  bool by_pressure_;
  double k2_;
  double k4_;
  double stiffness_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_jst(const Grid& grid, const System& system,
                                     const SchemeOptions& options) {
  return std::make_unique<Jst>(grid, system, options);
}

}  // namespace slipline
