/// From a Problem to the Solver that it asks for.
#pragma once

#include <memory>

#include "base/profile.hpp"
#include "io/case/problem.hpp"
#include "numerics/time/solver.hpp"

namespace slipline {

/// The layers of ghost cells that the case's solver needs.
int reach_of(const Problem& problem);
/// The process grid that the case gives, or else that its solver prefers for `size` ranks.
std::optional<PerAxis<int>> process_grid_of(const Problem& problem, int size);

/// `grid`, `problem` and `profile` must outlive the solver. It will start from the fields `given`.
std::unique_ptr<Solver> make_solver(const Grid& grid, const Problem& problem, const Names& given,
                                    Reductions& reductions, Profile& profile);

}  // namespace slipline
