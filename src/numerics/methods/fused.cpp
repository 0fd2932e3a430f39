#include "numerics/methods/fused.hpp"

#include "numerics/methods/common_limiters.hpp"
#include "numerics/methods/gas_slopes.hpp"

namespace slipline {
namespace {

/// The last lane of `before`, and then all but the last of `batch`.
template <std::size_t... lane>
Batch one_cell_back(const Batch& before, const Batch& batch,
                    std::index_sequence<lane...> /*lanes*/) {
#if __has_builtin(__builtin_shufflevector)
  return __builtin_shufflevector(before.data, batch.data, (lane + lanes - 1)...);
#else
  const std::array both{lanes_of(before)[lane]..., lanes_of(batch)[lane]...};
  return load(&both[lanes - 1]);
#endif
}

template <class Limiter, Variables variables, class Flux>
class FusedRowsOf final : public FusedRows {
 public:
  FusedRowsOf(const Euler& law, const Limiter& limiter) : law_(law), limiter_(limiter) {}

  [[gnu::flatten]] void x_fluxes(ConstRow w, Row flux, int n, ConstRow upcoming) const override {
    // The upper face of cell -1 must be in the last lane.
    const Stencil first = Stencil::in_row(w - 1);
    const Gas at = gas_at(first.at, 0);
    const Gas upper =
        at + gas_offset(first, 0,
                        gas_slope<variables>(limiter_, law_.waves_about(at), first, 0, Axis::x));
    Gas before = Gas::generate([&](std::size_t v) { return Batch(lanes_of(upper[v])[0]); });
    fluxes(Axis::x, Stencil::in_row(w), flux, n, upcoming, [&](int /*i*/, const Gas& own) {
      const Gas left = Gas::generate([&](std::size_t v) {
        return one_cell_back(before[v], own[v], std::make_index_sequence<lanes>());
      });
      before = own;
      return left;
    });
  }

  [[gnu::flatten]] void y_fluxes(Stencil w, Row top, Row flux, int n,
                                 ConstRow upcoming) const override {
    fluxes(Axis::y, w, flux, n, upcoming, [top](int i, const Gas& own) {
      const Gas left = gas_at(top, i);
      store(top, i, own);
      return left;
    });
  }

 private:
  struct Face {
    Gas left;
    Gas right;
    WaveSpeeds<Batch> outer;
  };

  /// The waves, the slopes, the speeds and the flux each wait on the processor's divider, so each
  /// is a batch ahead of the next, as in `pipeline`. Running on past the end is faster than testing
  /// for it. `left_of(i, upper faces)` gives the states below the lower faces.
  template <class LeftOf>
  void fluxes(Axis axis, Stencil w, Row flux, int n, ConstRow upcoming, LeftOf left_of) const {
    const Euler law = law_;
    const Limiter limiter = limiter_;
    auto next_waves = law.waves_about(gas_at(w.at, 0));
    const auto slope_at = [&](int i) {
      const auto waves = std::exchange(next_waves, law.waves_about(gas_at(w.at, i + lanes)));
      return gas_slope<variables>(limiter, waves, w, i, axis);
    };
    const auto face_at = [&](int i, const Gas& change) {
      const Gas half = gas_offset(w, i, change);
      const Gas right = gas_at(w.at, i) - half;
      const Gas left = left_of(i, gas_at(w.at, i) + half);
      return Face{left, right, outer_speeds(law, left, right, axis)};
    };

    Face next = face_at(0, slope_at(0));
    Gas next_slope = slope_at(lanes);
    for (int i = 0; i < n; i += lanes) {
      const Face face = next;
      const auto weights = Flux::weights(law, face.left, face.right, axis, face.outer);
      next = face_at(i + lanes, next_slope);
      next_slope = slope_at(i + 2 * lanes);
      prefetch(upcoming, Euler::size, i);
      store(flux, i, Flux::mix(law, face.left, face.right, axis, weights));
    }
  }

  Euler law_;
  Limiter limiter_;
};

/// The most used fluxes. Each one more adds six long loops to compile.
template <class Flux>
constexpr bool is_fused =
    std::same_as<Flux, KnpFlux> || std::same_as<Flux, HllcFlux> || std::same_as<Flux, AllSpeedFlux>;

template <class Limiter, class Flux>
std::unique_ptr<FusedRows> with_flux(const Euler& law, const Limiter& limiter,
                                     Variables variables) {
  if (variables == Variables::primitive)
    return std::make_unique<FusedRowsOf<Limiter, Variables::primitive, Flux>>(law, limiter);
  return std::make_unique<FusedRowsOf<Limiter, Variables::characteristic, Flux>>(law, limiter);
}

}  // namespace

std::unique_ptr<FusedRows> make_fused_rows(const Mesh& mesh, const System& system,
                                           const SchemeOptions& options) {
  const Euler* gas = fusable_gas(system, options);
  if (gas == nullptr || options.body.has_balance()) return nullptr;
  std::unique_ptr<FusedRows> rows;
  with_common_limiter(mesh, options.limiter, [&]<class Limiter>(const Limiter& limiter) {
    for_each_flux([&]<class Flux>(const FluxEntry<Flux>& entry) {
      if constexpr (fusion_pays && is_fused<Flux>) {
        if (options.flux == entry.name)
          rows = with_flux<Limiter, Flux>(*gas, limiter, options.variables);
      }
    });
  });
  return rows;
}

}  // namespace slipline
