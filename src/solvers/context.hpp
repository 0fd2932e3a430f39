#pragma once

#include "base/profile.hpp"
#include "numerics/methods/options.hpp"
#include "numerics/sweep/sweep_options.hpp"
#include "physics/boundaries/condition.hpp"
#include "physics/terms/physics.hpp"

namespace slipline {

/// What a solver is made from. All of it outlives the solver.
struct SolverContext {
  const Grid& grid;
  const System& system;
  const Physics& physics;
  const Sides& sides;
  const SchemeOptions& scheme;
  SweepOptions sweep;
  TermStepping stepping;
  Reductions& reductions;
  Profile& profile;

  TermContext for_terms(const Boundaries& boundaries, Feedback feedback,
                        const Field* shear_rate = nullptr) const {
    const bool is_enclosed =
        !grid.mesh().cuts && !any_segment(sides, &Segment::is_opening) && !physics.mean_velocity;
    return {grid,     system,     physics,     boundaries, stepping,
            feedback, reductions, is_enclosed, shear_rate};
  }
};

}  // namespace slipline
