#pragma once

#include <petscksp.h>

#include <string_view>

namespace slipline {

/// Collective.
double norm_of(Vec vector);

/// Collective. The norm of the part of the residual that a solution can remove, which is left in
/// `residual`.
double residual_norm(Mat matrix, Vec rhs, Vec solution, Vec residual);

/// Collective. Throws an Error unless the latest solve of `ksp` has converged. `what` names it.
void check_convergence(KSP ksp, std::string_view what);

}  // namespace slipline
