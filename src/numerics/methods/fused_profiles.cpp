#include "numerics/methods/fused_profiles.hpp"

#include "numerics/methods/common_limiters.hpp"
#include "numerics/methods/gas_slopes.hpp"
#include "numerics/sweep/round_off.hpp"

namespace slipline {
namespace {

/// A profile is dropped if it changes by less than this share of the cell's own scales. The fluxes
/// of gas that is uniform but for round-off then do not depend on dt, and it can be skipped.
constexpr double least_slope = 16 * last_digits;

void store_profile(Faces faces, int i, const Gas& center, const Gas& slope) {
  const auto face = [&](double place) {
    return Gas::generate(
        [&](std::size_t v) { return multiply_add(Batch(place), slope[v], center[v]); });
  };
  store(faces.lower, i, face(-0.5));
  store(faces.upper, i, face(0.5));
}

Gas kept_positive(Stencil w, int i, const Gas& slope) {
  return Batch(2.0) * gas_offset(w, i, slope);
}

template <class Careful>
[[gnu::noinline, gnu::flatten]] void call_apart(const Careful& careful, int i) {
  careful(i);
}

/// Calls `quick(cell)` for each batch of `n` cells, and then `careful(cell)` if that returns false.
/// The rare case is a function of its own, so that it takes no registers from the loop.
template <class Quick, class Careful>
void each_batch(int n, Quick quick, Careful careful) {
  for (int i = 0; i < n; i += lanes) {
    if (!quick(i)) [[unlikely]] {
      call_apart(careful, i);
    }
  }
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
      const HalfStep step{law_, limiter_, with_one_pitch(rows), geometry, tau, storage};
      each_batch(
          n, [&](int i) { return step.template take<false>(i); },
          [=](int i) { step.template take<true>(i); });
    }
  }

 private:
  static constexpr std::size_t weight_count =
      std::tuple_size_v<decltype(Limiter{}.weights(Stretch{}))>;

  using Weights = std::array<Batch, weight_count>;
  /// Whether the limiter has a shorter form for the weights of most cells.
  static constexpr bool has_usual_form = requires(const Weights& own) { Limiter::is_usual(own); };

  template <bool care>
  static auto limit_with(const Limiter& limiter, const Weights& own) {
    return [limiter, own](const Batch& backward, const Batch& forward) {
      if constexpr (has_usual_form && !care) return Limiter::usual(backward, forward, own);
      return limiter(backward, forward, own);
    };
  }

  /// The waves wait on the divider, and so are a batch ahead, as in `pipeline`.
  template <Axis axis>
  [[gnu::flatten, gnu::noinline]] void faces_along(Stencil rows, RowWeights weights, Faces into,
                                                   int n) const {
    const Euler law = law_;
    const Limiter limiter = limiter_;
    const Stencil w = with_one_pitch(rows);
    const Faces faces{into.lower, {into.upper.data, into.lower.pitch}};
    const auto weights_at = [weights](int i) {
      return load<weight_count>(weights.runs, i * weights.step).components;
    };
    auto next = law.waves_about(gas_at(w.at, 0));
    const auto quick = [&](int i) {
      const auto waves = std::exchange(next, law.waves_about(gas_at(w.at, i + lanes)));
      const Weights own = weights_at(i);
      if constexpr (has_usual_form) {
        if (!Limiter::is_usual(own)) return false;
      }
      const Gas slope = gas_slope<variables>(limit_with<false>(limiter, own), waves, w, i, axis);
      const Gas at = gas_at(w.at, i);
      store_profile(faces, i, at, slope);
      return !any(abs(slope[Euler::rho]) > at[Euler::rho] || abs(slope[Euler::p]) > at[Euler::p]);
    };
    each_batch(n, quick, [=](int i) {
      const Gas at = gas_at(w.at, i);
      const Gas slope = gas_slope<variables>(limit_with<true>(limiter, weights_at(i)),
                                             law.waves_about(at), w, i, axis);
      store_profile(faces, i, at, kept_positive(w, i, slope));
    });
  }

  /// Hancock's half step.
  struct HalfStep {
    Euler law;
    Limiter limiter;
    Stencil along_y;
    RowGeometry cells;
    double tau;
    Row storage;

    /// Stores the faces of the batch at i. Returns whether they are right even if it took no
    /// `care`.
    template <bool care>
    bool take(int i) const {
      const PerAxis<Stencil> w{Stencil::in_row(along_y.at), along_y};
      const auto limit = limit_with<care>(limiter, {});
      const Gas at = gas_at(along_y.at, i);
      const auto waves = law.waves_about(at);
      PerAxis<Gas> slopes{gas_slope<variables>(limit, waves, w.x, i, Axis::x),
                          gas_slope<variables>(limit, waves, w.y, i, Axis::y)};
      const auto steepest = [&](std::size_t v) { return max(abs(slopes.x[v]), abs(slopes.y[v])); };
      if (care) slopes = {kept_positive(w.x, i, slopes.x), kept_positive(w.y, i, slopes.y)};
      const Batch density_slope = steepest(Euler::rho);
      const Batch pressure_slope = steepest(Euler::p);
      const Mask is_faint = pressure_slope < least_slope * at[Euler::p];
      if (any(is_faint)) {
        const Mask stays =
            ~(is_faint && density_slope < least_slope * at[Euler::rho] &&
              max(steepest(1), steepest(2)) <= least_slope * (abs(at[1]) + abs(at[2])));
        for (std::size_t v = 0; v < Euler::size; ++v) {
          slopes.x[v] = zero_unless(stays, slopes.x[v]);
          slopes.y[v] = zero_unless(stays, slopes.y[v]);
        }
      }
      Gas change = drift_in(cells, i, law, at, slopes, tau);
      if (care)
        change =
            if_harmless<Euler>(change, [&](std::size_t v) { return at[v] - 0.5 * steepest(v); });
      const PerAxis<Faces> faces = faces_in(storage, Euler::size, true);
      store_profile(faces.x, i, at + change, slopes.x);
      store_profile(faces.y, i, at + change, slopes.y);
      return !any(max(density_slope, -4.0 * change[Euler::rho]) > at[Euler::rho] ||
                  max(pressure_slope, -4.0 * change[Euler::p]) > at[Euler::p]);
    }
  };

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
