#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "physics/accuracy.hpp"

namespace slipline {

/// The greatest CFL number at which a scheme is stable.
struct StabilityLimit {
  double cfl = 0;
  std::string scheme;  ///< as "muscl with ssprk2"

  /// As "above the stability limit of muscl with ssprk2, which is 1".
  std::string describe_excess() const;
};

/// For sources, `implicitly` is the choice "stiff".
enum class Stepping { explicitly, implicitly };

/// The `[time]` table of a case.
struct TimeOptions {
  double end = 0;
  std::string integrator = "euler";  ///< which is all that a one-step method needs
  bool splits_sources = false;       ///< from the fluxes, as a one-step method needs
  Stepping diffusion = Stepping::explicitly;
  Stepping sources = Stepping::explicitly;
  bool local_steps = false;
  double tolerance = usual_tolerance;
  double cfl = 0;
  std::optional<double> dt;
  std::optional<double> max_dt;
  std::optional<double> steady;
  std::optional<std::int64_t> max_steps;
  std::optional<double> wall_limit;  ///< seconds
  StabilityLimit limit;
};

}  // namespace slipline
