#include "numerics/methods/fused_profiles.hpp"

#include "numerics/methods/common_limiters.hpp"
#include "numerics/methods/gas_slopes.hpp"

namespace slipline {
namespace {

void store_profile(Faces faces, int i, const Gas& center, const Gas& slope) {
  const auto face = [&](double place) {
    return Gas::generate(
        [&](std::size_t v) { return multiply_add(Batch(place), slope[v], center[v]); });
  };
  store(faces.lower, i, face(-0.5));
  store(faces.upper, i, face(0.5));
}

/// Whether `size(v)` exceeds the density or the pressure in any cell of `at`.
template <class Size>
bool threatens_positivity(const Gas& at, Size size) {
  return any(size(Euler::rho) > at[Euler::rho] || size(Euler::p) > at[Euler::p]);
}

/// The rows of a stencil share their pitch. A loop that knows so needs fewer registers.
Stencil with_one_pitch(Stencil w) {
  return {{w.before.data, w.at.pitch}, w.at, {w.after.data, w.at.pitch}};
}

template <class Limiter, Variables variables>
class FusedProfilesOf final : public FusedProfiles {
 public:
  FusedProfilesOf(const Euler& law, const Limiter& limiter) : law_(law), limiter_(limiter) {}

  void faces(Axis axis, Stencil w, RowWeights weights, Faces faces, int n) const override {
    if (variables == Variables::primitive || axis == Axis::x)
      return faces_along<Axis::x>(w, weights, faces, n);
    if constexpr (variables != Variables::primitive) faces_along<Axis::y>(w, weights, faces, n);
  }

  [[gnu::flatten]] void moved_faces(Stencil rows, const RowGeometry& geometry, double tau,
                                    Row storage, int n) const override {
    if constexpr (weight_count == 0) {
      const Euler law = law_;
      const auto limit = limit_at(limiter_, {}, 0);
      const PerAxis<Stencil> w{Stencil::in_row(rows.at), with_one_pitch(rows)};
      const PerAxis<Faces> faces = faces_in(storage, Euler::size, true);
      const RowGeometry cells = geometry;
      for (int i = 0; i < n; i += lanes) {
        const Gas at = gas_at(w.y.at, i);
        const auto waves = law.waves_about(at);
        PerAxis<Gas> slopes{gas_slope<variables>(limit, waves, w.x, i, Axis::x),
                            gas_slope<variables>(limit, waves, w.y, i, Axis::y)};
        const auto steepest = [&](std::size_t v) {
          return max(abs(slopes.x[v]), abs(slopes.y[v]));
        };
        const auto moved = [&] {
          return drift(law, at, slopes, tau, load(cells.per_dx + i), Batch(cells.per_dy));
        };
        Gas change = moved();
        if (threatens_positivity(at, [&](std::size_t v) {
              return max(steepest(v), -4.0 * change[v]);
            })) [[unlikely]] {
          slopes = {Batch(2.0) * gas_offset(w.x, i, slopes.x),
                    Batch(2.0) * gas_offset(w.y, i, slopes.y)};
          change =
              if_harmless<Euler>(moved(), [&](std::size_t v) { return at[v] - 0.5 * steepest(v); });
        }
        store_profile(faces.x, i, at + change, slopes.x);
        store_profile(faces.y, i, at + change, slopes.y);
      }
    }
  }

 private:
  static constexpr std::size_t weight_count =
      std::tuple_size_v<decltype(Limiter{}.weights(Stretch{}))>;

  /// The limiter in the batch at i.
  static auto limit_at(const Limiter& limiter, RowWeights weights, int i) {
    return [limiter, own = load<weight_count>(weights.runs, i * weights.step).components](
               const Batch& backward, const Batch& forward) {
      return limiter(backward, forward, own);
    };
  }

  /// The waves and the slopes each wait on the divider, and so are a batch ahead, as in `pipeline`.
  template <Axis axis>
  [[gnu::flatten, gnu::noinline]] void faces_along(Stencil rows, RowWeights weights, Faces into,
                                                   int n) const {
    const Euler law = law_;
    const Limiter limiter = limiter_;
    const Stencil w = with_one_pitch(rows);
    const Faces faces{into.lower, {into.upper.data, into.lower.pitch}};
    auto next_waves = law.waves_about(gas_at(w.at, 0));
    const auto slope_at = [&](int i) {
      const auto waves = std::exchange(next_waves, law.waves_about(gas_at(w.at, i + lanes)));
      return gas_slope<variables>(limit_at(limiter, weights, i), waves, w, i, axis);
    };
    Gas next = slope_at(0);
    for (int i = 0; i < n; i += lanes) {
      Gas slope = std::exchange(next, slope_at(i + lanes));
      const Gas at = gas_at(w.at, i);
      if (threatens_positivity(at, [&](std::size_t v) { return abs(slope[v]); })) [[unlikely]] {
        slope = Batch(2.0) * gas_offset(w, i, slope);
      }
      store_profile(faces, i, at, slope);
    }
  }

  Euler law_;
  Limiter limiter_;
};

}  // namespace

std::unique_ptr<FusedProfiles> make_fused_profiles(const RowLimiter& limiter, const System& system,
                                                   const SchemeOptions& options) {
  const Euler* gas = fusable_gas(system, options);
  std::unique_ptr<FusedProfiles> fused;
  if (gas == nullptr) return fused;
  const auto make = [&]<class Limiter>(const Limiter& pointwise) {
    if (options.variables == Variables::primitive) {
      fused = std::make_unique<FusedProfilesOf<Limiter, Variables::primitive>>(*gas, pointwise);
    } else {
      fused =
          std::make_unique<FusedProfilesOf<Limiter, Variables::characteristic>>(*gas, pointwise);
    }
  };
  with_common_form<Conventional>(limiter, make);
  with_common_form<std::type_identity_t>(limiter, make);
  return fused;
}

}  // namespace slipline
