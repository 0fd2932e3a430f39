#include "numerics/methods/shock_guard.hpp"

#include <slipline/detail/positivity.hpp>

namespace slipline {
namespace {

/// A shock is strong if over two cells it more than doubles the pressure. It then also raises the
/// density by this share, which is quicker to look for.
constexpr double least_compression = 0.2;
/// A shock lies along the grid if the jump of pressure through a face is at most this share of the
/// jump along the face: to within some 20 degrees.
constexpr double most_slant = 0.2;

class ShockGuard final : public SchemeAround {
 public:
  ShockGuard(std::unique_ptr<FluxScheme> scheme, const System& system)
      : SchemeAround(std::move(scheme)),
        system_(system),
        hll_(system.numerical_fluxes("knp")),
        is_ideal_(system.gas() == nullptr || system.gas()->is_plain()),
        batches_(system.flux_size(), lanes, 3) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    inner_->start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    inner_->x_fluxes(j, flux);
    replace(Axis::x, strip_.row(j) - 1, strip_.row(j), crossed_in_row(j), flux);
  }

  /// Also looks at the x faces of row j + 1, while row j still has its old values.
  void y_fluxes(int j, Row flux) override {
    inner_->y_fluxes(j, flux);
    const ConstRow below = strip_.row(j);
    const ConstRow above = strip_.row(j + 1);
    find(Stencil::in_row(below), Stencil::in_row(above), strip_.width(), along_y_);
    replace(Axis::y, below, above, along_y_, flux);
    const ConstRow next = strip_.row(j + 2);
    find({below - 1, above - 1, next - 1}, {below, above, next}, strip_.width() + 1,
         crossed_in_row(j + 1));
  }

 private:
  /// A batch of faces, some of which a shock crosses.
  struct Crossed {
    int first;
    Mask calm;
  };

  std::vector<Crossed>& crossed_in_row(int j) { return along_x_.at(j % 2 == 0 ? 0 : 1); }

  /// The pressure; or for an ideal gas the internal energy, which is in proportion to it.
  Batch pressure(ConstRow q, int i) {
    if (!is_ideal_) {
      system_.to_primitive(q + i, batches_[0], lanes);
      return load(batches_[0][GasRows::energy]);
    }
    const auto [density, x_momentum, y_momentum, total] = load<4>(q, i).components;
    return total - 0.5 * (square(x_momentum) + square(y_momentum)) / density;
  }

  /// `lower` and `upper` are the cells on the two sides of `n` faces, with their neighbours along
  /// the faces.
  [[gnu::flatten]] void find(const Stencil lower, const Stencil upper, int n,
                             std::vector<Crossed>& found) {
    found.clear();
    for (int i = 0; i < n; i += lanes) {
      const auto is_even = [i](const Stencil& cells) {
        const Batch before = load(cells.before[0] + i);
        const Batch after = load(cells.after[0] + i);
        return abs(after - before) <= least_compression * min(before, after);
      };
      Mask calm = is_even(lower) && is_even(upper);
      if (all(calm)) continue;

      Mask is_weak(true);
      Batch along(0.0);
      for (const Stencil& cells : {lower, upper}) {
        const Batch before = pressure(cells.before, i);
        const Batch after = pressure(cells.after, i);
        is_weak = is_weak && abs(after - before) <= min(before, after);
        along = max(along, abs(after - before));
      }
      calm = calm || is_weak ||
             abs(pressure(upper.at, i) - pressure(lower.at, i)) > most_slant * along;
      if (!all(calm)) found.push_back({i, calm});
    }
  }

  void replace(Axis axis, ConstRow below, ConstRow above, const std::vector<Crossed>& crossed,
               Row flux) {
    for (const auto& [i, calm] : crossed) {
      system_.to_primitive(below + i, batches_[0], lanes);
      system_.to_primitive(above + i, batches_[1], lanes);
      hll_[axis](batches_[0], batches_[1], batches_[2], lanes, batches_[2]);
      fall_back(calm, flux + i, batches_[2], system_.flux_size(), 0);
    }
  }

  const System& system_;
  PerAxis<RowFlux> hll_;
  bool is_ideal_;
  RowBuffer batches_;
  std::array<std::vector<Crossed>, 2> along_x_;  ///< of the even and of the odd row
  std::vector<Crossed> along_y_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> with_shock_guard(std::unique_ptr<FluxScheme> scheme,
                                             const System& system) {
  return std::make_unique<ShockGuard>(std::move(scheme), system);
}

}  // namespace slipline
