/// MUSCL for the Euler equations, slow and obvious, in the papers' own notation. It shares no code
/// with the solver.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

namespace oracle {

using Gas = std::array<double, 4>;
using Line = std::vector<Gas>;
using Plane = std::vector<Line>;  // [j][i], conserved

constexpr double gas_gamma = 1.4;

inline Gas mix(double a, const Gas& x, double b, const Gas& y) {
  return {a * x[0] + b * y[0], a * x[1] + b * y[1], a * x[2] + b * y[2], a * x[3] + b * y[3]};
}

inline Gas conserved(const Gas& w) {
  const auto [rho, u, v, p] = w;
  return {rho, rho * u, rho * v, p / (gas_gamma - 1) + rho * (u * u + v * v) / 2};
}

inline Gas primitive(const Gas& q) {
  const auto [rho, mx, my, energy] = q;
  return {rho, mx / rho, my / rho, (gas_gamma - 1) * (energy - (mx * mx + my * my) / (2 * rho))};
}

inline Gas flux(const Gas& w) {
  const auto [rho, u, v, p] = w;
  return {rho * u, rho * u * u + p, rho * u * v, (conserved(w)[3] + p) * u};
}

inline double sound(const Gas& w) {
  return std::sqrt(gas_gamma * w[3] / w[0]);
}

struct Muscl {
  std::string limiter;
  std::string variables;
  std::string flux_name;
  std::array<std::vector<double>, 2> widths;
  std::array<std::string, 2> ends;  // periodic, wall or outflow, along x and y

  /// Zeng, Table 4.1 and eq. 4.6.
  double phi(double theta, double a, double b) const {
    if (limiter == "minmod") return b / a * std::max(0.0, std::min(theta, a));
    if (theta < 0) {
      return limiter == "van_albada" ? b * (theta * theta + theta) / (theta * theta + a) : 0;
    }
    int k = 2;
    while (b > 2 / (1 + 1.0 / k) * std::min(1.0, a) * (1 + 1e-12)) ++k;
    return b * (std::pow(theta, k) + theta) / (std::pow(theta, k) + a);
  }

  Gas limited(const Gas& behind, const Gas& ahead, double a, double b) const {
    Gas slope{};
    for (std::size_t k = 0; k < 4; ++k) {
      if (ahead[k] != 0) slope[k] = phi(behind[k] / ahead[k], a, b) * ahead[k];
    }
    return slope;
  }

  /// The primitive states at the two faces of the middle cell.
  std::array<Gas, 2> faces(const Gas& before, const Gas& at, const Gas& after, double a,
                           double b) const {
    if (variables == "conserved") {
      const Gas slope = limited(mix(1, at, -1, before), mix(1, after, -1, at), a, b);
      return {primitive(mix(1, at, -0.5, slope)), primitive(mix(1, at, 0.5, slope))};
    }
    const Gas w = primitive(at);
    const Gas behind = mix(1, w, -1, primitive(before));
    const Gas ahead = mix(1, primitive(after), -1, w);
    Gas slope = limited(behind, ahead, a, b);
    if (variables == "characteristic") {
      const double rho = w[0];
      const double c = sound(w);
      const auto strengths = [&](const Gas& d) {
        return Gas{(d[3] - rho * c * d[1]) / (2 * c * c), d[0] - d[3] / (c * c), d[2],
                   (d[3] + rho * c * d[1]) / (2 * c * c)};
      };
      const Gas s = limited(strengths(behind), strengths(ahead), a, b);
      slope = {s[0] + s[1] + s[3], c / rho * (s[3] - s[0]), s[2], c * c * (s[0] + s[3])};
    }
    for (const std::size_t k : {0U, 3U}) {  // a face keeps half of the least density and pressure
      const double room = 2 * w[k] - std::min({w[k] - behind[k], w[k], w[k] + ahead[k]});
      slope[k] = std::clamp(slope[k], -room, room);
    }
    return {mix(1, w, -0.5, slope), mix(1, w, 0.5, slope)};
  }

  /// Lu and Tadmor, eqs. 19b to 21.
  Gas numerical_flux(const Gas& l, const Gas& r) const {
    double plus = std::max({l[1] + sound(l), r[1] + sound(r), 0.0});
    double minus = std::min({l[1] - sound(l), r[1] - sound(r), 0.0});
    if (flux_name == "kt") {
      plus = std::max(plus, -minus);
      minus = -plus;
    }
    return mix(1 / (plus - minus), mix(plus, flux(l), -minus, flux(r)),
               plus * minus / (plus - minus), mix(1, conserved(r), -1, conserved(l)));
  }

  /// d/dt of a line of cells whose second variable is the momentum along it.
  Line rate(const Line& q, std::size_t axis) const {
    const int n = static_cast<int>(q.size());
    const auto source = [&](int i, bool for_width) {
      if (ends[axis] == "periodic") return (i + n) % n;
      if (ends[axis] == "outflow" && !for_width) return std::clamp(i, 0, n - 1);
      return i < 0 ? -1 - i : std::min(i, 2 * n - 1 - i);
    };
    const auto dx = [&](int i) { return *(widths[axis].begin() + source(i, true)); };
    const auto cell = [&](int i) {
      Gas state = *(q.begin() + source(i, false));
      if (ends[axis] == "wall" && (i < 0 || i >= n)) state[1] = -state[1];
      return state;
    };
    const auto sides = [&](int i) {
      return faces(cell(i - 1), cell(i), cell(i + 1), (dx(i - 1) + dx(i)) / (dx(i) + dx(i + 1)),
                   2 * dx(i) / (dx(i) + dx(i + 1)));
    };
    const auto through = [&](int i) { return numerical_flux(sides(i - 1)[1], sides(i)[0]); };
    Line result;
    for (int i = 0; i < n; ++i)
      result.push_back(mix(1 / dx(i), through(i), -1 / dx(i), through(i + 1)));
    return result;
  }

  static Plane transposed(const Plane& q) {
    Plane result(q[0].size());
    for (const Line& line : q) {
      for (std::size_t i = 0; i < line.size(); ++i) {
        result[i].push_back({line[i][0], line[i][2], line[i][1], line[i][3]});
      }
    }
    return result;
  }

  static Plane blend(double a, Plane x, double b, const Plane& y) {
    for (std::size_t j = 0; j < x.size(); ++j) {
      for (std::size_t i = 0; i < x[j].size(); ++i) x[j][i] = mix(a, x[j][i], b, y[j][i]);
    }
    return x;
  }

  Plane euler(const Plane& q, double dt) const {
    Plane along_x;
    Plane along_y;
    for (const Line& line : q) along_x.push_back(rate(line, 0));
    for (const Line& line : transposed(q)) along_y.push_back(rate(line, 1));
    return blend(1, q, dt, blend(1, along_x, 1, transposed(along_y)));
  }

  Plane step(const std::string& integrator, const Plane& q, double dt) const {
    if (integrator == "euler") return euler(q, dt);
    if (integrator == "ssprk2") return blend(0.5, q, 0.5, euler(euler(q, dt), dt));
    const Plane second = blend(0.75, q, 0.25, euler(euler(q, dt), dt));
    return blend(1.0 / 3, q, 2.0 / 3, euler(second, dt));
  }
};

}  // namespace oracle
