#include <cmath>

#include "case/readers.hpp"

namespace slipline {

PointFunction compile_fields(const Definitions& definitions,
                             const std::vector<Expression>& expressions, std::vector<Role> roles) {
  const auto formula = std::make_shared<Formula>(definitions, expressions, Names{"x", "y", "t"});
  roles.resize(expressions.size(), Role::scalar);
  return {[formula, expressions, roles](double x, double y, double t, double* values) {
            formula->evaluate(std::array{x, y, t}, values);
            for (std::size_t k = 0; k < roles.size(); ++k) {
              const bool finite = std::isfinite(values[k]);
              if (finite && (roles[k] != Role::positive || values[k] > 0)) continue;
              throw bad_input("{}: must be {}, and is {} at x = {:.6g}{}{}", expressions[k].label,
                              finite ? "positive" : "finite",
                              std::isnan(values[k]) ? "NaN" : fmt::format("{:.6g}", values[k]), x,
                              formula->uses("y") ? fmt::format(", y = {:.6g}", y) : "",
                              formula->uses("t") ? fmt::format(", t = {:.6g}", t) : "");
            }
          },
          formula->uses("t")};
}

}  // namespace slipline
