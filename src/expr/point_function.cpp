#include "expr/point_function.hpp"

#include <cmath>
#include <memory>

#include "base/error.hpp"

namespace slipline {
namespace {

/// Behind one pointer, since a PointFunction is often copied.
struct CompiledFields {
  CompiledFields(const Definitions& definitions, const Mesh& mesh, std::vector<Expression> given,
                 std::vector<Role> their_roles)
      : expressions(std::move(given)),
        roles(std::move(their_roles)),
        formula(definitions, expressions, field_variables) {
    roles.resize(expressions.size(), Role::scalar);
    if (formula.uses("dx") || formula.uses("dy")) widths = mesh;
  }

  void evaluate(double x, double y, double t, double* values) {
    if (widths) {
      formula.evaluate(std::array{x, y, t, widths->x.width_at(x), widths->y.width_at(y)}, values);
    } else {
      formula.evaluate(std::array{x, y, t}, values);
    }
    check(x, y, t, values);
  }

  void evaluate(const PerAxis<Coefficient>& place, double t, int n, Row values) {
    RowBuffer sizes(widths ? 2 : 0, n);
    std::array<Coefficient, 5> variables{{place.x, place.y, {nullptr, t}}};
    for (const Axis axis : both_axes) {
      if (!widths) break;
      double* size = sizes[0][static_cast<int>(index(axis))];
      for (int i = 0; i < n; ++i) size[i] = (*widths)[axis].width_at(place[axis].of_cell(i));
      variables.at(3 + index(axis)).run = size;
    }
    formula.evaluate(variables, n, values);
    if (all_sound(values, n)) return;
    std::vector<double> point(roles.size());
    for (int i = 0; i < n; ++i) {
      for (std::size_t k = 0; k < point.size(); ++k) point[k] = values[static_cast<int>(k)][i];
      check(place.x.of_cell(i), place.y.of_cell(i), t, point.data());
    }
  }

  bool all_sound(ConstRow values, int n) const {
    Mask sound(true);
    int v = 0;
    for (const Role role : roles) {
      const Batch least(role == Role::positive ? 0 : role == Role::depth ? -tiny : -infinity);
      const double* run = values[v++];
      for_each_batch(n, [&](int i, auto inside) {
        const Batch value = inside(load(run + i), Batch(1.0));
        sound = sound && value > least && value < Batch(infinity);
      });
    }
    return all(sound);
  }

  void check(double x, double y, double t, const double* values) const {
    for (std::size_t k = 0; k < roles.size(); ++k) {
      const bool finite = std::isfinite(values[k]);
      const bool is_depth = roles[k] == Role::depth;
      if (finite && (is_depth ? values[k] >= 0 : roles[k] != Role::positive || values[k] > 0))
        continue;
      throw bad_input("{}: must be {}, and is {} at x = {:.6g}{}{}", expressions[k].label,
                      !finite    ? "finite"
                      : is_depth ? "at least 0"
                                 : "positive",
                      std::isnan(values[k]) ? "NaN" : fmt::format("{:.6g}", values[k]), x,
                      formula.uses("y") ? fmt::format(", y = {:.6g}", y) : "",
                      formula.uses("t") ? fmt::format(", t = {:.6g}", t) : "");
    }
  }

  std::vector<Expression> expressions;
  std::vector<Role> roles;
  Formula formula;
  std::optional<Mesh> widths;  ///< if the formula needs them
};

}  // namespace

PointFunction compile_points(const Definitions& definitions, const Mesh& mesh,
                             const std::vector<Expression>& expressions, std::vector<Role> roles) {
  const auto fields =
      std::make_shared<CompiledFields>(definitions, mesh, expressions, std::move(roles));
  return {
      [fields](double x, double y, double t, double* values) { fields->evaluate(x, y, t, values); },
      fields->formula.uses("t"),
      [fields](const PerAxis<Coefficient>& place, double t, int n, Row values) {
        fields->evaluate(place, t, n, values);
      }};
}

}  // namespace slipline
