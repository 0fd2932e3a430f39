#pragma once

#include "expr/expression.hpp"
#include "mesh/sampling.hpp"

namespace slipline {

/// `expressions` in the field_variables. A value that is not finite, or not positive where `roles`
/// asks for that, throws an Error that names its expression.
PointFunction compile_points(const Definitions& definitions, const Mesh& mesh,
                             const std::vector<Expression>& expressions,
                             std::vector<Role> roles = {});

}  // namespace slipline
