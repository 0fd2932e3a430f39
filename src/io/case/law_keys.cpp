// The keys of `[law]`.
#include "io/case/key_groups.hpp"

namespace slipline {

Keys law_keys() {
  const Conditions typed{system_has(Feature::typed_law)};
  const auto speeds = [&](const char* path, const char* summary) {
    return by_default("bounds from the Jacobian of the flux",
                      {path, Type::expressions, summary, typed});
  };
  return {{.path = "law.variables",
           .type = Type::names,
           .summary = "the conserved variables, up to 32",
           .applies = typed,
           .required = true},
          {.path = "law.flux_x",
           .type = Type::expressions,
           .summary = "the flux of each variable along x; it may also depend on x, y and t",
           .applies = typed,
           .required = true},
          {.path = "law.flux_y",
           .type = Type::expressions,
           .summary = "the flux of each variable along y; 1D needs none",
           .applies = typed,
           .required = true,
           .optional_if = {absent("grid.y")}},
          speeds("law.speeds_x",
                 "the speeds of the slowest and the fastest wave along x, and of any others"),
          speeds("law.speeds_y", "the same along y"),
          {"law.vectors", Type::name_pairs,
           "the variables that are the x and y parts of a vector; a wall reverses the normal part, "
           "and any variable that stands alone",
           typed},
          {"law.positive", Type::expressions,
           "the variables and definitions that must stay above 0", typed},
          {"law.diffusivity", Type::expressions,
           "the diffusivity of each variable; it may depend on the variables", typed}};
}

}  // namespace slipline
