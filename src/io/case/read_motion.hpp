#pragma once

#include "io/case/problem.hpp"
#include "io/case/settings.hpp"
#include "mesh/bodies/silhouette.hpp"
#include "physics/bodies/motion.hpp"

namespace slipline {

/// Whether the body of `[bodies.NAME]` is free, or has a shift or an angle that reads t.
bool body_moves(const Settings& settings, const Problem& problem, const std::string& name);

/// The motion of any body, which may be none at all. It has no radius yet.
Motion read_motion(const Settings& settings, const Problem& problem, const std::string& name);

/// The silhouette of a `shape` in the body's own frame, as far as the mesh will see it. Throws an
/// Error if there is none.
Silhouette trace_body(const Settings& settings, const Problem& problem, const std::string& name,
                      const Shape& shape, const Motion& motion);

/// Throws an Error if the path jumps at any time of the run.
void check_path(const Settings& settings, const Problem& problem, const std::string& name,
                const Motion& motion);

}  // namespace slipline
