#pragma once

#include <memory>

#include <slipline/detail/limiter.hpp>
#include <slipline/detail/positivity.hpp>

namespace slipline {

/// The textbook limiter on the raw differences, whatever the grid.
template <class Limiter>
struct Conventional {
  Limiter limiter;

  std::array<double, 0> weights(const Stretch& /*cell*/) const { return {}; }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward,
                  const std::array<Real, 0>& /*weights*/) const {
    return limiter(backward, forward);
  }
};

/// The textbook limiter on the one-sided derivatives (Zeng 5.1).
template <class Limiter>
struct Consistent {
  Limiter limiter;

  std::array<double, 2> weights(const Stretch& cell) const {
    return {cell.backward(), cell.forward()};
  }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 2>& w) const {
    return limiter(w[0] * backward, w[1] * forward);
  }
};

/// The row functions of a pointwise limiter.
template <class Limiter>
class LimiterOf final : public RowLimiter {
 public:
  explicit LimiterOf(const Limiter& limiter) : limiter_(limiter) {}

  const Limiter& pointwise() const { return limiter_; }

  std::vector<double> weights(const Stretch& cell) const override {
    const auto values = limiter_.weights(cell);
    return {values.begin(), values.end()};
  }

  [[gnu::flatten]] void slopes(ConstRow backward, ConstRow forward, RowWeights weights, Row slopes,
                               int variables, int n) const override {
    const auto slope = slope_function(weights);
    for (int v = 0; v < variables; ++v) {
      for (int i = 0; i < n; i += lanes) {
        store(slopes[v] + i, slope(i, load(backward[v] + i), load(forward[v] + i)));
      }
    }
  }

  [[gnu::flatten]] void faces(Stencil w, RowWeights weights, Faces faces,
                              std::span<const Role> roles, int n) const override {
    const auto slope = slope_function(weights);
    int variable = 0;
    for (const Role role : roles) store_faces(w, faces, variable++, role, n, slope);
  }

 private:
  auto slope_function(RowWeights weights) const {
    constexpr std::size_t count = std::tuple_size_v<decltype(limiter_.weights(Stretch{}))>;
    return [limiter = limiter_, weights](int i, const Batch& backward, const Batch& forward) {
      return limiter(backward, forward, load<count>(weights.runs, i * weights.step).components);
    };
  }

  Limiter limiter_;
};

template <class Limiter>
std::unique_ptr<RowLimiter> make_row_limiter(const Limiter& limiter, Slopes slopes) {
  if (slopes == Slopes::conventional) {
    return std::make_unique<LimiterOf<Conventional<Limiter>>>(Conventional<Limiter>{limiter});
  }
  if (slopes == Slopes::consistent) {
    return std::make_unique<LimiterOf<Consistent<Limiter>>>(Consistent<Limiter>{limiter});
  }
  return std::make_unique<LimiterOf<Limiter>>(limiter);
}

}  // namespace slipline
