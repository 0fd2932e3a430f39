#include <cmath>
#include <slipline/equations/euler.hpp>

#include "io/case/readers.hpp"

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
      const Batch least(role == Role::positive ? 0 : -infinity);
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
      if (finite && (roles[k] != Role::positive || values[k] > 0)) continue;
      throw bad_input("{}: must be {}, and is {} at x = {:.6g}{}{}", expressions[k].label,
                      finite ? "positive" : "finite",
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

PointFunction compile_fields(const Settings& settings, const Mesh& mesh,
                             const std::vector<Expression>& expressions, std::vector<Role> roles) {
  const auto fields =
      std::make_shared<CompiledFields>(settings.definitions(), mesh, expressions, std::move(roles));
  return {
      [fields](double x, double y, double t, double* values) { fields->evaluate(x, y, t, values); },
      fields->formula.uses("t"),
      [fields](const PerAxis<Coefficient>& place, double t, int n, Row values) {
        fields->evaluate(place, t, n, values);
      }};
}

FieldFunctions exact_shock_tube(const Settings& settings, const Problem& problem) {
  const std::string path = "exact.riemann.at";
  const double at = settings.real(path);
  const GridAxis& axis = problem.mesh.x;
  if (!(at > axis.faces().front() && at < axis.faces().back())) {
    throw settings.error(path, "must lie inside the domain");
  }
  const auto initial = [&](double x) {
    std::array<double, max_variables> w{};
    problem.initial.values.evaluate(x, problem.mesh.y.center(0), 0, w.data());
    return State<Euler, double>::generate([&](std::size_t v) { return w[v]; });
  };
  const State<Euler, double> left = initial(at - 1e-9 * axis.length());
  const State<Euler, double> right = initial(at + 1e-9 * axis.length());
  for (int i = 0; i < axis.cells(); ++i) {
    const double x = axis.center(i);
    if (abs(x - at) < 1e-9 * axis.length()) continue;
    if (initial(x).components == (x < at ? left : right).components) continue;
    throw settings.error(path, fmt::format("[initial] must be constant on each side of x = {}, and "
                                           "is not at x = {:.6g}",
                                           at, x));
  }
  const auto solution = [=, gas = Euler(problem.equations.gamma)](double x, double /*y*/, double t,
                                                                  double* values) {
    State<Euler, double> w =
        t > 0 ? gas.riemann(left, right, Axis::x, (x - at) / t) : select(x < at, left, right);
    w[Euler::rho] = max(w[Euler::rho], 1e-300);  // a cell average in vacuum still has a velocity
    std::ranges::copy(w.components, values);
  };
  return {field_names(problem.system->flow().variables()), {solution, true}};
}

}  // namespace slipline
