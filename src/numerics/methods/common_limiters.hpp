#pragma once

#include <slipline/detail/limiter_of.hpp>
#include <slipline/limiters/minmod.hpp>
#include <slipline/limiters/van_albada.hpp>
#include <slipline/limiters/van_leer.hpp>

#include "mesh/mesh.hpp"
#include "numerics/methods/limiters.hpp"

namespace slipline {

/// Calls `visit` with the pointwise limiter, if it is the textbook form of one of the most used.
template <class Visit>
void with_common_limiter(const Mesh& mesh, LimiterOptions options, Visit visit) {
  if (mesh.uniform()) options.slopes = Slopes::conventional;
  const std::unique_ptr<RowLimiter> rows = make_limiter(options);
  const auto offer = [&]<class Limiter>(const LimiterOf<Conventional<Limiter>>* known) {
    if (known != nullptr) visit(known->pointwise().limiter);
  };
  offer(dynamic_cast<const LimiterOf<Conventional<VanAlbada>>*>(rows.get()));
  offer(dynamic_cast<const LimiterOf<Conventional<VanLeer>>*>(rows.get()));
  offer(dynamic_cast<const LimiterOf<Conventional<Minmod>>*>(rows.get()));
}

}  // namespace slipline
