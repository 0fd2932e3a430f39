/// Tells the round-off in the time derivative of a gas from a change.
///
/// Zero has no last digit to absorb a small change. So velocities of 1e-300 and up would creep far
/// ahead of a wave into gas at rest, and errors of a last digit would keep each other alive in a
/// uniform stream. A cell therefore stays as it is while it would change only in the last digits of
/// its natural scales, in the time that a wave takes to cross it. That holds whether or not cells
/// are skipped, and whatever the length of the step.
#pragma once

#include <slipline/detail/system.hpp>

namespace slipline {

/// The share of a natural scale that counts as round-off.
inline constexpr double last_digits = 0x1p-50;

/// How many leading variables have a natural scale: a density, its momentum and any energy. Other
/// laws have none.
inline int variables_with_a_scale(const System& system) {
  if (system.gas() != nullptr) return system.gas()->has_energy() ? 4 : 3;
  const std::vector<Role> roles = system.flow().roles();
  const std::vector gas{Role::positive, Role::x_velocity, Role::y_velocity, Role::positive};
  const bool matches = roles == gas || roles == std::vector(gas.begin(), gas.end() - 1);
  return matches ? system.flow().size() : 0;
}

/// `rate`, or zero where it changes `value` by less than the share `least` in a unit of time.
inline Batch unless_below(const Batch& least, const Batch& value, const Batch& rate) {
  return select(abs(rate) < least * abs(value), Batch(0.0), rate);
}

/// Sets the `rates` of a cell to zero if they are all below the `share` of their scales. Returns
/// the relative rate that the dropped ones were held to, which is zero in the other cells.
///
/// `force` is the scale of the momentum's rate: the normal fluxes of momentum through the cell's
/// faces, each over the cell's width, and all with one sign. `per_width` is 1 / dx + 1 / dy.
template <std::size_t N>
Batch drop_round_off(Vector<Batch, N>& rates, const Vector<Batch, N>& q, const Batch& force,
                     const Batch& per_width, double share) {
  const Batch zero(0.0);
  const Batch push = abs(rates[GasRows::x_momentum]) + abs(rates[GasRows::y_momentum]);
  const Batch any_bits = push | rates[GasRows::mass] | rates[N > GasRows::energy ? N - 1 : 0];
  Mask is_small = push < share * force && ~(any_bits == zero);
  if (!any(is_small)) [[likely]] {
    return zero;
  }
  const Batch least = share * sqrt(force * per_width / q[GasRows::mass]);
  for (std::size_t v = GasRows::mass; v < N; v += GasRows::energy)
    is_small = is_small && abs(rates[v]) < least * q[v];
  for (std::size_t v = 0; v < N; ++v) rates[v] = select(is_small, zero, rates[v]);
  return select(is_small, least, zero);
}

}  // namespace slipline
