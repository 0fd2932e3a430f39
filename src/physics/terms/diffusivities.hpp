#pragma once

#include <algorithm>

#include "expr/cell_formula.hpp"
#include "expr/expression.hpp"

namespace slipline {

/// A CellFormula with a result for each of some variables of a system.
struct VariableFormula {
  CellFormula formula;
  std::vector<int> variables;
};

/// The coefficients of all diffusion in a case. The terms, the implicit solves and the cells along
/// bodies take them from here, and a wall holds a value only for a variable that diffuses.
struct Diffusivities {
  /// A variable that diffuses at the same rate everywhere, in a system that is no gas.
  struct Constant {
    int variable;
    double value;
  };

  std::vector<Constant> constants;              ///< the viscosity is among them
  VariableFormula varying;                      ///< of the other variables
  std::optional<Expression> varying_viscosity;  ///< outside a gas, as it was written
  CellFormula gas_viscosity;                    ///< kinematic
  double conduction = 0;  ///< the conductivity of a gas over its dynamic viscosity

  /// The constant diffusivity of a variable, or 0.
  double of(int variable) const {
    const auto found = std::ranges::find(constants, variable, &Constant::variable);
    return found != constants.end() ? found->value : 0;
  }
  bool diffuses(int variable) const {
    return of(variable) > 0 || std::ranges::count(varying.variables, variable) > 0;
  }
  /// The variables that diffuse: those of the constants, and then the others.
  std::vector<int> variables() const {
    std::vector<int> all;
    for (const Constant& each : constants) all.push_back(each.variable);
    all.insert(all.end(), varying.variables.begin(), varying.variables.end());
    return all;
  }
  bool is_viscous() const { return gas_viscosity || diffuses(0); }
  double greatest_constant() const {
    return constants.empty() ? 0 : std::ranges::max(constants, {}, &Constant::value).value;
  }
};

}  // namespace slipline
