// The exact solution of `exact.riemann`.
#include <slipline/equations/euler.hpp>

#include "io/case/readers.hpp"

namespace slipline {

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
  const auto solution = [=, gas = Euler(problem.equations.parameter("gamma"))](
                            double x, double /*y*/, double t, double* values) {
    State<Euler, double> w =
        t > 0 ? gas.riemann(left, right, Axis::x, (x - at) / t) : select(x < at, left, right);
    w[Euler::rho] = max(w[Euler::rho], 1e-300);  // a cell average in vacuum still has a velocity
    std::ranges::copy(w.components, values);
  };
  return {field_names(problem.system->flow().variables()), {solution, true}};
}

}  // namespace slipline
