// Jiang and Shu's fifth-order finite-difference WENO: local Lax-Friedrichs splitting of each wave
// of the eigensystem at the face. The unknowns are point values on a uniform grid.
#include "mesh/row_ring.hpp"
#include "numerics/methods/makers.hpp"
#include "numerics/methods/muscl.hpp"

namespace slipline {
namespace {

class Weno5 final : public FluxScheme {
 public:
  Weno5(const Grid& grid, const System& system)
      : system_(system),
        is_2d_(grid.is_2d()),
        rows_(WenoRows::groups * system.size(), WenoRows::widest, 2 * reach),
        least_speed_(1, widest_strip(grid)) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    rows_.clear();
  }

  void x_fluxes(int j, Row flux) override { fluxes(Axis::x, j, flux, strip_.width() + 1); }
  void y_fluxes(int j, Row flux) override { fluxes(Axis::y, j + 1, flux, strip_.width()); }

 private:
  static constexpr int reach = 3;
  static_assert(strip_width <= WenoRows::widest);

  /// The prepared row j, moved by some cells along `axis` and along the other.
  ConstRow cells(int j, Axis axis, int along, int across = 0) {
    const int row = j + (axis == Axis::y ? along : across);
    return rows_.get(row, [&](Row whole) {
      system_.weno().prepare(strip_.row(row) - margin, whole - margin,
                             margin + strip_.width() + reach);
    }) + (axis == Axis::x ? along : across);
  }

  /// The fluxes through the lower faces of `n` cells of row j.
  void fluxes(Axis axis, int j, Row flux, int n) {
    WenoRows::Line line;
    int along = -reach;
    for (ConstRow& row : line) row = cells(j, axis, along++);
    if (is_2d_) find_least_speed(axis, j, n);
    system_.weno().face_fluxes(axis, line, least_speed_[0][0], flux, n);
  }

  /// A slow wave is all but undamped, and behind a shock that lies along the grid it lets odd and
  /// even rows drift apart. So no wave is damped by less than half the greatest jump of a wave
  /// speed at the four faces that adjoin this one at right angles: the H-correction. In smooth flow
  /// that is of the order of the cell's width.
  [[gnu::noinline]] void find_least_speed(Axis axis, int j, int n) {
    const auto speeds = [&](int along, int across) {
      return cells(j, axis, along, across).from(WenoRows::speeds(other(axis)) * system_.size());
    };
    const Stencil below{speeds(-1, -1), speeds(-1, 0), speeds(-1, 1)};
    const Stencil above{speeds(0, -1), speeds(0, 0), speeds(0, 1)};
    const int fastest = system_.size() - 1;
    double* least = least_speed_[0][0];
    for (int i = 0; i < n; i += lanes) {
      const auto jump = [i](const Stencil& s, int v) {
        const Batch at = load(s.at[v] + i);
        return max(abs(at - load(s.before[v] + i)), abs(load(s.after[v] + i) - at));
      };
      store(least + i, 0.5 * max(max(jump(below, 0), jump(below, fastest)),
                                 max(jump(above, 0), jump(above, fastest))));
    }
  }

  const System& system_;
  bool is_2d_;
  RowRing rows_;
  RowBuffer least_speed_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_weno5(const Grid& grid, const System& system,
                                       const SchemeOptions& options) {
  // Split fluxes would disturb the pressure at an interface, so several materials take WENO's
  // values on the faces, and a numerical flux.
  if (system.materials() > 0) return make_muscl(grid, system, options);
  return std::make_unique<Weno5>(grid, system);
}

}  // namespace slipline
