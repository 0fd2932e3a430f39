#pragma once

#include <string>

#include <slipline/detail/fluxes.hpp>
#include "numerics/methods/limiters.hpp"
#include "physics/terms/body_forces.hpp"
#include "physics/water/shallow_water.hpp"

namespace slipline {

// Each enumeration is in the order of its key's choices.

/// The variables whose slopes are limited.
enum class Variables { primitive, conserved, characteristic };
enum class Projection { compact, wide };
enum class Jacobian { exact, free };
enum class JstSwitch { led, eled, pressure };
enum class SlipForm { diffusion, reconstruction };

/// The shape that a method gives a variable within a cell.
enum class ProfileShape { line, parabola, weno };

/// The `[scheme]` table of a case. A method reads only its own.
struct SchemeOptions {
  std::string method = "muscl";
  LimiterOptions limiter;
  Variables variables = Variables::primitive;
  std::string flux = "knp";
  Projection projection = Projection::compact;
  double kappa = 0;
  double beta = 0;
  Jacobian jacobian = Jacobian::exact;
  JstSwitch jst_switch = JstSwitch::led;
  double k2 = 0;
  double k4 = 0;
  SlipForm form = SlipForm::diffusion;
  double q = 0;
  double threshold = 0;
  std::vector<int> fractions;  ///< the scalars that keep a sum of 1, counted from the first scalar
  WaterOptions water;
  BodyForces body;  ///< for a method that takes them itself

  FluxTraits flux_traits() const;
  ProfileShape profile() const;
  /// As `kappa` has, unless its limiter leaves them flat.
  bool has_parabolas() const {
    return profile() == ProfileShape::parabola && limiter.limiting() != Limiting::flat;
  }
};

}  // namespace slipline
