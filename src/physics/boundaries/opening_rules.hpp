/// What stands at a face of an inlet, an outlet or a reservoir of a gas. The side sends one wave
/// into the gas inside, and the rule finds the strength at which that wave meets the side's
/// condition. All rules hold for waves of any strength, so a shock can enter and a flow can choke.
#pragma once

#include "physics/boundaries/gas_waves.hpp"

namespace slipline {

/// What a side gives. The velocity of the surroundings is only a direction, as a unit vector.
struct GivenGas : Gas {
  double sideways;  ///< the velocity along the side
};

struct GasAtFace {
  Gas inside;        ///< the velocity and the pressure of the face, and the density of what leaves
  GivenGas outside;  ///< what enters, if anything does
  double entering;   ///< the share of that in the face's density, sideways velocity and scalars
};

using OpeningRule = GasAtFace (*)(const GivenGas&, const Gas& inside);

/// Whether all of a given state holds at an inlet, since no wave can leave against it.
bool is_supersonic_inflow(const Gas& given);

/// The face moves as a piston would, and the pressure follows.
GasAtFace inlet_at_density(const GivenGas& given, const Gas& inside);
GasAtFace inlet_at_temperature(const GivenGas& given, const Gas& inside);
/// Gas leaves at the given pressure. What enters starts from rest at the given state, so it brings
/// no more energy than the surroundings have.
GasAtFace open_to_surroundings(const GivenGas& given, const Gas& inside);

/// The face if the domain went on without end, full of the gas of `mean`. So every wave leaves.
GasAtFace without_reflection(const GasAtFace& mean, const Gas& inside);

}  // namespace slipline
