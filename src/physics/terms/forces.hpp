/// The physics besides a law's own fluxes: viscosity, diffusion, sources and gravity.
///
/// src/case fills Forces with the coefficients and formulas of a case, and `make_terms` makes a
/// Term (sweep/term.hpp) for each that is in use. During a sweep, a term adds to the fluxes through
/// the faces of a row, as viscosity does, or to the time derivatives of its cells, as a source
/// does. It then measures the result of the step, to say how long the next may be.
#pragma once

#include "expr/cell_formula.hpp"
#include "numerics/sweep/terms.hpp"
#include "physics/terms/body_forces.hpp"

namespace slipline {

/// A CellFormula with a result for each of some variables of a system.
struct VariableFormula {
  CellFormula formula;
  std::vector<int> variables;
};

/// How a change of one variable comes back to the others through an incompressible flow.
enum class Feedback {
  none,
  by_advection,  ///< the velocity moves the scalars
  by_vorticity,  ///< the vorticity sets u and v, which follow the variables in a row of states
};

/// A variable that diffuses at the same rate everywhere, in a system that is no gas.
struct ConstantDiffusivity {
  int variable;
  double value;
};

/// What acts on a system besides its fluxes.
struct Forces {
  std::vector<ConstantDiffusivity> constant_diffusion;  ///< viscosity among it
  bool is_implicit = false;   ///< whether the solver takes that implicitly
  CellFormula gas_viscosity;  ///< kinematic
  double prandtl = 1;
  CellFormula gravity;  ///< along each axis
  BodyForces body;
  VariableFormula source;       ///< rates of conserved variables
  VariableFormula diffusivity;  ///< of the other scalars
  CellFormula velocity;         ///< of `advection`, where it varies
  Feedback feedback = Feedback::none;
  bool are_split = false;       ///< whether the rates act apart from the fluxes
  bool is_third_order = false;  ///< in time

  /// Its constant diffusivity, or 0.
  double diffusivity_of(int variable) const;
  bool diffuses(int variable) const;
  double greatest_constant_diffusivity() const;
};

/// Collective. The terms that `forces` calls for, which must outlive them.
Terms make_terms(const Grid& grid, const System& system, const Forces& forces,
                 Reductions& reductions);

/// The layers of ghost cells that those terms read.
int reach_of_terms(const Forces& forces);

/// Forward Euler is stable for a diffusivity of 1 up to a step of 1 / this.
double diffusive_rate_on(const Mesh& mesh);

/// Each term is in the file of its name.
using MakeTerm = std::unique_ptr<Term>(const Grid&, const System&, const Forces&, Reductions&);
MakeTerm make_diffusion;
MakeTerm make_scalar_diffusion;
MakeTerm make_viscous_gas;
MakeTerm make_source;
MakeTerm make_gravity;

}  // namespace slipline
