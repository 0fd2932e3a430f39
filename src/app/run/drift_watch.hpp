#pragma once

#include "io/case/problem.hpp"
#include "io/output/observer.hpp"
#include "numerics/time/solver.hpp"

namespace slipline {

/// Watches a gas whose only open sides are `outflow` and `diode`. These copy the gas inside, so
/// nothing holds the pressure, and what comes in through `outflow` can feed on itself. It says so
/// once.
class DriftWatch {
 public:
  explicit DriftWatch(const Problem& problem);

  /// Collective. Looks at every so many steps, and at the last. The first call notes the start.
  void follow(const Grid& grid, SolutionReader& solver, Field& state, Frame& frame);

 private:
  struct Sight {
    double lowest;  ///< pressure
    double highest;
    double fastest;                 ///< Mach number
    std::array<double, 4> inflows;  ///< the greatest Mach number of what enters, as all_sides
  };

  Sight look(const Grid& grid, SolutionReader& solver, Field& state, double time) const;

  const Problem& problem_;
  bool is_watching_;
  std::optional<Sight> start_;
};

}  // namespace slipline
