#pragma once

#include "expr/cell_formula.hpp"
#include "physics/boundaries/boundaries.hpp"

namespace slipline {

/// A table `[measure.NAME]`.
struct Measure {
  enum class Kind { integral, mean, min, max, probe, flux };

  std::string name;
  Kind kind = Kind::integral;
  /// What is measured. A flux has a formula only for the pressure in a flux of momentum.
  CellFormula formula{};
  PerAxis<double> at{};  ///< of a probe
  int variable = 0;      ///< of a flux
  SidePlace side{};
};

}  // namespace slipline
