/// Adding a conservation law or a limiter from another project. Register on every rank, before the
/// case that names it is loaded. A name that is taken, or is not in lower case, throws an Error.
#pragma once

#include <memory>
#include <slipline/detail/limiter_of.hpp>
#include <slipline/detail/system_of.hpp>
#include <slipline/equations/unconverted.hpp>
#include <slipline/limiters/minmod.hpp>
#include <slipline/slipline.hpp>
#include <string>

namespace slipline {
namespace detail {

/// `width` is the caller's SIMD width, which must be the library's.
void add_system(const std::string& name, const std::string& summary,
                const std::shared_ptr<const System>& system, int width);
void add_limiter(const std::string& name, const std::string& summary,
                 const std::function<std::unique_ptr<RowLimiter>(Slopes)>& make, int width);

/// A form for non-uniform grids of a limiter that has none. Limiting the one-sided derivatives
/// makes it exact for linear data, and twice either difference is the TVD bound (Zeng, section 3).
template <class Limiter>
struct Bounded : Consistent<Limiter> {
  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return this->limiter(backward, forward);
  }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 2>& w) const {
    return minmod(Consistent<Limiter>::operator()(backward, forward, w),
                  2.0 * minmod(backward, forward));
  }
};

}  // namespace detail

/// Makes `name` a value of `equations.system`. Unconverted says what a law needs.
template <class Law>
void register_law(const std::string& name, const std::string& summary, const Law& law) {
  detail::add_system(name, summary, std::make_shared<SystemOf<Law>>(law), lanes);
}

/// Makes `name` a value of `scheme.limiter`. It needs `operator()(backward, forward)`, and may have
/// its own form for non-uniform grids: see limiters/stretch.hpp.
template <class Limiter>
void register_limiter(const std::string& name, const std::string& summary, const Limiter& limiter) {
  if constexpr (requires { limiter.weights(Stretch{}); }) {
    detail::add_limiter(
        name, summary, [limiter](Slopes slopes) { return make_row_limiter(limiter, slopes); },
        lanes);
  } else {
    register_limiter(name, summary, detail::Bounded<Limiter>{{limiter}});
  }
}

}  // namespace slipline
