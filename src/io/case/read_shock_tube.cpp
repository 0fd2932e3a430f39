// The exact solution of `exact.riemann`.
#include <slipline/equations/euler.hpp>

#include "io/case/readers.hpp"
#include "physics/boundaries/gas_waves.hpp"

namespace slipline {

namespace {

using Primitive = std::array<double, max_variables>;

/// The solution at x / t = `speed` between any two stiffened gases. It is what stands at a side
/// that moves at that speed.
Primitive between_materials(const GasRows& gas, const Primitive& left, const Primitive& right,
                            double speed) {
  const GasWaves waves(gas);
  const auto seen = [&](const Primitive& w, bool is_left) {
    Gas own = waves.gas_of(w.data(), {Axis::x, is_left});
    own.u -= is_left ? speed : -speed;
    return own;
  };
  const Gas behind =
      seen(left, true).behind_wave(seen(left, true).common_pressure(seen(right, false).reversed()));
  const bool is_left = behind.u >= 0;
  Primitive w = is_left ? left : right;
  const Gas own = seen(w, is_left);
  const Gas found = own.at_side(own.behind_wave(own.pressure_of(behind)));
  gas.compress(w.data(), found.rho / own.rho);
  waves.set(w.data(), {Axis::x, is_left}, found);
  w[GasRows::x_momentum] += speed;
  return w;
}

}  // namespace

FieldFunctions exact_shock_tube(const Settings& settings, const Problem& problem) {
  const std::string path = "exact.riemann.at";
  const double at = settings.real(path);
  const GridAxis& axis = problem.mesh.x;
  if (!(at > axis.faces().front() && at < axis.faces().back())) {
    throw settings.error(path, "must lie inside the domain");
  }
  if (problem.mesh.is_curved() && problem.mesh.radial_axis() == Axis::x)
    throw settings.error(path, "is for a plane shock tube, and here x is a radius");
  const int count = problem.system->flow().size();
  const auto initial = [&](double x) {
    std::array<double, max_variables> w{};
    problem.initial.values.evaluate(x, problem.mesh.y.center(0), 0, w.data());
    std::fill(w.begin() + count, w.end(), 0.0);
    return w;
  };
  const Primitive left = initial(at - 1e-9 * axis.length());
  const Primitive right = initial(at + 1e-9 * axis.length());
  for (int i = 0; i < axis.cells(); ++i) {
    const double x = axis.center(i);
    if (abs(x - at) < 1e-9 * axis.length()) continue;
    if (initial(x) == (x < at ? left : right)) continue;
    throw settings.error(path, fmt::format("[initial] must be constant on each side of x = {}, and "
                                           "is not at x = {:.6g}",
                                           at, x));
  }
  const auto solution = [=, system = problem.system,
                         ideal = Euler(problem.equations.parameter("gamma"))](
                            double x, double /*y*/, double t, double* values) {
    const GasRows& gas = *system->gas();
    Primitive w = x < at ? left : right;
    if (t > 0 && !gas.is_plain()) {
      w = between_materials(gas, left, right, (x - at) / t);
    } else if (t > 0) {
      const auto state = [](const Primitive& side) {
        return State<Euler, double>{side[0], side[1], side[2], side[3]};
      };
      std::ranges::copy(ideal.riemann(state(left), state(right), Axis::x, (x - at) / t).components,
                        w.begin());
    }
    w[Euler::rho] = max(w[Euler::rho], 1e-300);  // a cell average in vacuum still has a velocity
    std::copy_n(w.begin(), count, values);
  };
  return {field_names(problem.system->flow().variables()), {solution, true}};
}

}  // namespace slipline
