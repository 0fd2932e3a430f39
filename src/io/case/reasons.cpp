#include "io/case/reasons.hpp"

namespace slipline {

namespace {

std::string side(const char* type) {
  return std::string("a side of type `") + type + "`";
}

std::vector<Reason> reasons_of_systems() {
  const Names scalar_laws{"advection", "burgers"};
  const Names liquids{"incompressible", "vorticity"};
  return {
      {{"a 1D grid"},
       liquids,
       "In one dimension, a velocity with no divergence has nothing left to solve for."},
      {{"a scalar", "a constant diffusivity", "a diffusivity that varies"},
       scalar_laws,
       "The law is itself one scalar, and has no flux of mass for another to ride on."},
      {{"swirl", "a body", "a body that moves", "equations.gravity", "a given mean velocity",
        side("no_slip"), side("inlet"), side("outlet")},
       scalar_laws,
       "The law has no momentum and no pressure, so nothing can force the flow or lead it round a "
       "wall."},
      {{"a second material"},
       {"isothermal", "advection", "burgers", "incompressible", "vorticity", "shallow_water"},
       "Materials differ in their equations of state, which tie the pressure to an energy. This "
       "system has none."},
      {{"implicit diffusion"},
       {"euler", "isothermal", "advection", "burgers", "shallow_water", "law"},
       "The implicit half of a stage is not strong-stability preserving. It would let a shock "
       "overshoot, and a pressure fall below zero."},
      {{"a given mean velocity"},
       {"euler", "isothermal", "vorticity", "shallow_water", "law"},
       "The drive is a part of the pressure that a projection finds, and this system has no "
       "projection."},
      {{"equations.gravity"},
       liquids,
       "At one density, the pressure takes up all of gravity. Buoyancy is a source."},
      {{side("outflow"), side("prescribed")},
       liquids,
       "The Poisson equation needs either the flow or the pressure on a side, and not both or "
       "neither."},
      {{side("reservoir"), side("diode")},
       {"advection", "burgers", "incompressible", "vorticity", "shallow_water", "law"},
       "The condition is made of the sound waves of a gas."},
      {{"a body", "a body that moves", side("no_slip"), side("inlet"), side("outlet")},
       {"vorticity"},
       "It gives the velocity or the pressure, and neither is a local condition on the vorticity."},
      {{"a scalar", "swirl", "axisymmetric flow", "a second material", "a body that moves",
        "viscosity", "a viscosity that varies", "equations.gravity", side("no_slip"), side("inlet"),
        side("outlet")},
       {"law"},
       "The law does not say which of its parts are a density, a velocity and a pressure. Type a "
       "further "
       "variable, a diffusivity, a source or a prescribed side."},
      {{"swirl", "axisymmetric flow", "equations.gravity"},
       {"shallow_water"},
       "The grid is a map of the ground, and gravity is at right angles to it."},
      {{"a body", "a body that moves", side("no_slip")},
       {"shallow_water"},
       "An island or a bank is a part of the bed, and its drag is the bed's friction."},
      {{"a viscosity that varies"},
       {"vorticity"},
       "The curl of such a stress is no diffusion of the vorticity."},
  };
}

std::vector<Reason> reasons_of_methods() {
  const char* varying_velocity = "an equations.velocity that varies";
  return {
      {{"incompressible flow"},
       {"hancock", "nt", "wave_propagation"},
       "The method predicts half a step from the waves within a cell, and the pressure is no such "
       "wave."},
      {{"incompressible flow", varying_velocity},
       {"jst", "slip"},
       "The method averages the fluxes of two cells, and here the velocity belongs to the face "
       "between them."},
      {{varying_velocity, "a law's flux that reads x, y or t"},
       {"nt", "wave_propagation"},
       "The method needs a flux that depends on the state alone."},
      {{"a sound speed that varies"},
       {"nt", "wave_propagation"},
       "Its half step would carry the sound speed with the gas, though that belongs to a place."},
      {{"shallow water", "a law's flux that jumps in space"},
       {"nt", "jst", "slip", "weno5", "wave_propagation"},
       "The method damps every jump of the conserved state, also the one that a step in the bed or "
       "in the "
       "flux must keep."},
      {{"a non-uniform grid"},
       {"weno5"},
       "Finite differences of fifth order have no conservative form on such a grid."},
      {{"axisymmetric flow", "a body"},
       {"nt"},
       "Every other step has cells that lie across the faces of the grid, and so across the axis "
       "or the wall."},
      {{"a second material"},
       {"nt", "jst", "slip", "wave_propagation"},
       "The method limits conserved variables or Roe's waves, and either disturbs the pressure at "
       "an interface (Abgrall 1996)."},
      {{"an atmosphere at rest"},
       {"nt", "jst", "slip", "weno5", "wave_propagation"},
       "The method damps the differences between cells themselves, and has no profile to hold an "
       "atmosphere."},
      {{"a second material", "a sound speed that varies", varying_velocity, "an atmosphere at rest",
        "shallow water", "a law's flux that reads x, y or t", "a law's flux that jumps in space"},
       {"central"},
       "The method has no dissipation, and is for incompressible flow only."},
  };
}

std::vector<Reason> other_reasons() {
  const Names multilevel{"multilevel2_4", "multilevel2_5", "multilevel3_5", "multilevel3_6",
                         "multilevel3_7"};
  Names but_two = multilevel;
  but_two.insert(but_two.begin(), "ssprk2");
  return {
      {{"a body in incompressible flow", "implicit diffusion"},
       but_two,
       "Both need a stiffly accurate implicit half, whose weights fit those of the explicit "
       "stages. Only euler and ssprk3 have such a partner here."},
      {{"a stiff source", "a body that moves",
        "an inlet, outlet or mean velocity of incompressible flow that changes with time"},
       multilevel,
       "A step mixes the states of earlier times, which have met other sources or other "
       "constraints."},
      {{"a non-uniform grid", "a side that is not periodic", "axisymmetric flow", "a body"},
       {"wide"},
       "Its operator links every other cell, which needs a uniform periodic grid."},
      {{"a body in incompressible flow"}, {"equations.gravity"}, "Gravity is a term of a gas."},
  };
}

}  // namespace

const std::vector<Reason>& reason_table() {
  static const std::vector<Reason> table = [] {
    std::vector<Reason> all = reasons_of_systems();
    for (const auto& more : {reasons_of_methods(), other_reasons()})
      all.insert(all.end(), more.begin(), more.end());
    return all;
  }();
  return table;
}

}  // namespace slipline
