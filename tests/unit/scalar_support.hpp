/// Random data for the theorems about scalar laws.
#pragma once

#include <rapidcheck.h>

#include "support.hpp"

namespace slipline::test {

/// A periodic line of unit cells that holds `values`.
inline Problem scalar_line(const std::vector<double>& values, const Names& overrides) {
  Problem problem = make_case(
      "equations.system = 'burgers'\ninitial.u = 0\ntime.end = 1e9",
      Names{fmt::format("grid.x={{range=[0,{0}], cells={0}}}", values.size())} + overrides);
  problem.initial.values.evaluate = [values, faces = problem.mesh.x.faces()](
                                        double x, double /*y*/, double /*t*/, double* u) {
    *u = *(values.begin() + (std::ranges::upper_bound(faces, x) - faces.begin() - 1));
  };
  return problem;
}

/// Noise, plateaus, ramps and jumps, within [-1, 1].
inline std::vector<double> random_line() {
  std::vector<double> values{0.5};
  for (int count = *rc::gen::inRange(7, 40); count > 0; --count) {
    const double step = *rc::gen::element(0.0, 0.01, 0.1, 0.3, 2.0) *
                        *rc::gen::resize(100, rc::gen::inRange(-1000, 1001)) / 1000;
    values.push_back(std::clamp(values.back() + step, -1.0, 1.0));
  }
  return values;
}

/// Burgers' equation, or advection either way.
inline Names random_scalar_law() {
  return *rc::gen::element(Names{}, Names{"equations={system='advection', velocity=[1,0]}"},
                           Names{"equations={system='advection', velocity=[-0.7,0]}"});
}

inline double total_variation(const std::vector<double>& u) {
  double sum = std::abs(u.front() - u.back());
  for (std::size_t i = 1; i < u.size(); ++i) sum += std::abs(u[i] - u[i - 1]);
  return sum;
}

inline void assert_tvd(const Names& overrides) {
  TimeLoop line(self(), scalar_line(random_line(), random_scalar_law() + overrides));
  for (int step = 0; step < 5; ++step) {
    const double before = total_variation(line.field("u"));
    line.step();
    RC_ASSERT(total_variation(line.field("u")) <= before + 1e-13);
  }
}

}  // namespace slipline::test
