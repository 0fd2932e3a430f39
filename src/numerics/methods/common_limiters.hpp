#pragma once

#include <slipline/detail/limiter_of.hpp>
#include <slipline/limiters/minmod.hpp>
#include <slipline/limiters/van_albada.hpp>
#include <slipline/limiters/van_leer.hpp>

#include "mesh/mesh.hpp"
#include "numerics/methods/limiters.hpp"

namespace slipline {

/// Calls `visit` with the pointwise limiter of `rows`, if it is that `Form` of one of the most
/// used.
template <template <class> class Form, class Visit>
void with_common_form(const RowLimiter& rows, Visit visit) {
  const auto offer = [&]<class Limiter>(const LimiterOf<Limiter>* known) {
    if (known != nullptr) visit(known->pointwise());
  };
  offer(dynamic_cast<const LimiterOf<Form<VanAlbada>>*>(&rows));
  offer(dynamic_cast<const LimiterOf<Form<VanLeer>>*>(&rows));
  offer(dynamic_cast<const LimiterOf<Form<Minmod>>*>(&rows));
}

/// The same for the limiter of a case, if both axes have its textbook form.
template <class Visit>
void with_common_limiter(const Mesh& mesh, LimiterOptions options, Visit visit) {
  if (mesh.uniform()) options.slopes = Slopes::conventional;
  with_common_form<Conventional>(*make_limiter(options),
                                 [&](const auto& textbook) { visit(textbook.limiter); });
}

}  // namespace slipline
