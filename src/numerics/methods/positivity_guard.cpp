#include "numerics/methods/positivity_guard.hpp"

#include <slipline/detail/positivity.hpp>

namespace slipline {
namespace {

class PositivityGuard final : public SchemeAround {
 public:
  PositivityGuard(std::unique_ptr<FluxScheme> scheme, const Grid& grid, const System& system)
      : SchemeAround(std::move(scheme)),
        grid_(grid),
        system_(system),
        first_order_(system.numerical_fluxes("kt")),
        rows_(system.size() + 1, widest_strip(grid), 5) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    inner_->start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    inner_->x_fluxes(j, flux);
    if (!strip_.guard_positivity) return;
    const double* per_dx = grid_.geometry(strip_.columns.begin, j).per_dx;
    guard(Axis::x, {strip_.row(j) - 1, {per_dx - 1}}, {strip_.row(j), {per_dx}}, flux,
          strip_.width() + 1);
  }

  void y_fluxes(int j, Row flux) override {
    inner_->y_fluxes(j, flux);
    if (!strip_.guard_positivity) return;
    const auto cells = [&](int row) {
      return Cells{strip_.row(row), grid_.geometry(0, row).per_width(Axis::y)};
    };
    guard(Axis::y, cells(j), cells(j + 1), flux, strip_.width());
  }

 private:
  struct Cells {
    ConstRow q;
    Coefficient per_width;
  };

  void guard(Axis axis, const Cells& below, const Cells& above, Row flux, int n) {
    const int size = system_.size();
    // The cell's own flux cancels between its faces, and leaves a uniform flow alone.
    const auto try_out = [&](const Cells& cells, double direction, Row w, Row trial) {
      const double reach = direction * 2 * grid_.mesh().dimensions * strip_.dt;
      system_.to_primitive(cells.q, w, n);
      system_.physical_flux(axis, w, trial, trial[size], n);
      for (int v = 0; v < size; ++v) {
        for (int i = 0; i < n; i += lanes) {
          const Batch excess = load(flux[v] + i) - load(trial[v] + i);
          store(trial[v] + i, load(cells.q[v] + i) + reach * cells.per_width.at(i) * excess);
        }
      }
      for (int k = 0; k < system_.materials(); ++k) {  // as FluxUpdate::keep_fractions
        double* fractions = trial[GasRows::fraction(k)];
        for (int i = 0; i < n; i += lanes) {
          const Batch excess = load(flux[size] + i) - load(w[GasRows::momentum(axis)] + i);
          store(fractions + i, load(fractions + i) - reach * cells.per_width.at(i) * excess *
                                                         load(w[GasRows::fraction(k)] + i));
        }
      }
      system_.to_primitive(trial, trial, n);
    };
    try_out(below, -1, rows_[0], rows_[2]);
    try_out(above, 1, rows_[1], rows_[3]);
    first_order_[axis](rows_[0], rows_[1], rows_[4], n, flux);
    for (int i = 0; i < n; i += lanes) {
      const Mask sound = keeps_share(system_, rows_[2], rows_[0], guarded_share, i) &&
                         keeps_share(system_, rows_[3], rows_[1], guarded_share, i);
      fall_back(sound, flux, rows_[4], system_.flux_size(), i);
    }
  }

  const Grid& grid_;
  const System& system_;
  PerAxis<RowFlux> first_order_;
  RowBuffer rows_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> with_positivity_guard(std::unique_ptr<FluxScheme> scheme,
                                                  const Grid& grid, const System& system) {
  return std::make_unique<PositivityGuard>(std::move(scheme), grid, system);
}

}  // namespace slipline
