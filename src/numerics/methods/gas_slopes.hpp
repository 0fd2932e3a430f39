/// The limited slopes of all variables of an ideal gas at once, for the fused loops.
#pragma once

#include <slipline/detail/system_of.hpp>

#include "numerics/methods/options.hpp"

namespace slipline {

using Gas = State<Euler, Batch>;

inline Gas gas_at(ConstRow w, int i) {
  return load<Euler::size>(w, i);
}

/// The ideal gas of a system whose primitive or characteristic variables are limited; or else null.
inline const Euler* fusable_gas(const System& system, const SchemeOptions& options) {
  const auto* gas = dynamic_cast<const SystemOf<Euler>*>(&system);
  return gas != nullptr && options.variables != Variables::conserved ? &gas->law() : nullptr;
}

/// The change of the primitive states `w` across the batch at i. `limit(backward, forward)` is the
/// limiter, and `waves` are those of the cells themselves.
template <Variables variables, class Limit>
Gas gas_slope(Limit limit, const Euler::Waves<Batch>& waves, Stencil w, int i, Axis axis) {
  const auto limited = [&](const Gas& a, const Gas& b) {
    return Gas::generate([&](std::size_t v) { return limit(a[v], b[v]); });
  };
  const Gas backward = gas_at(w.at, i) - gas_at(w.before, i);
  const Gas forward = gas_at(w.after, i) - gas_at(w.at, i);
  if (variables == Variables::primitive) return limited(backward, forward);
  return waves.join(limited(waves.split(backward, axis), waves.split(forward, axis)), axis);
}

inline Gas gas_offset(Stencil w, int i, const Gas& slope) {
  return offset_to_face<Euler>(slope, gas_at(w.before, i), gas_at(w.at, i), gas_at(w.after, i));
}

}  // namespace slipline
