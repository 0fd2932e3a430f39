#include "numerics/poisson/wall_iteration.hpp"

#include <map>
#include <numeric>

#include "base/error.hpp"

namespace slipline {
namespace {

constexpr int most_wall_iterations = 1000;

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

WallIteration::WallIteration(const Communicator& comm, const Laplacian& laplacian,
                             DirectSolver& separable)
    : comm_(comm), separable_(separable) {
  for (const auto* list : {&laplacian.corrections, &laplacian.links}) {
    for (const Laplacian::Correction& each : *list) {
      Link& link =
          corrections_.emplace_back(Link{cells_.add({each.i, each.j}), {}, each.conductance});
      if (each.joins_cells()) link.other = cells_.add({each.other_i, each.other_j});
    }
  }
  find_slivers(laplacian);
  std::map<int, int> numbers{{-1, -1}, {0, 0}};
  for (const auto [i, j] : cells_.cells())
    pockets_.push_back(
        numbers.try_emplace(laplacian.pocket(i, j), std::ssize(numbers) - 1).first->second);
  pocket_count_ = static_cast<int>(numbers.size()) - 1;
  separable.watch(cells_.cells());
}

void WallIteration::find_slivers(const Laplacian& laplacian) {
  std::vector<double> lost(cells_.size());
  for (const Link& link : corrections_) {
    lost[link.cell] += link.conductance;
    if (link.other) lost[*link.other] += link.conductance;
  }
  for (std::size_t cell = 0; cell < lost.size(); ++cell) {
    const PerAxis<int> at = cells_.cells()[cell];
    const double whole = laplacian.x.diagonal(at.x) * laplacian.y.mass(at.y) +
                         laplacian.y.diagonal(at.y) * laplacian.x.mass(at.x);
    const double left = max(whole - lost[cell], 1e-13 * whole);
    weights_.push_back(left / whole);
    if (left > 0.7 * whole || laplacian.pocket(at.x, at.y) < 0) continue;
    Sliver& sliver = slivers_.emplace_back(Sliver{cell, 1 / left - 1 / whole, {}});
    sliver.faces.reserve(6);
    for (const Axis axis : both_axes) {
      const AxisLaplacian& along = laplacian[axis];
      const double mass = laplacian[other(axis)].mass(at[other(axis)]);
      const auto add = [&](int k, double link) {
        PerAxis<int> next = at;
        next[axis] = k;
        if (link != 0) sliver.faces.push_back({cell, cells_.add(next), link * mass});
      };
      add(along.next(at[axis]), along.link(at[axis]));
      add(along.previous(at[axis]), along.link_back(at[axis]));
      sliver.faces.push_back({cell, {}, along.wall_link(at[axis]) * mass});
    }
  }
  weights_.resize(cells_.size(), 1);
}

void WallIteration::add_blocked(const std::vector<double>& values, double factor,
                                std::vector<double>& sums) const {
  for (const auto& [cell, other, conductance] : corrections_) {
    const double flux = factor * conductance * (values[cell] - (other ? values[*other] : 0));
    sums[cell] += flux;
    if (other) sums[*other] -= flux;
  }
}

void WallIteration::clean(std::vector<double>& residual) const {
  std::vector<std::array<double, 2>> sums(static_cast<std::size_t>(pocket_count_));
  for (std::size_t cell = 0; cell < residual.size(); ++cell) {
    if (pockets_[cell] < 0) residual[cell] = 0;
    if (pockets_[cell] <= 0) continue;
    sums[pockets_[cell]][0] += residual[cell];
    sums[pockets_[cell]][1] += weights_[cell];
  }
  for (std::size_t cell = 0; cell < residual.size() && pocket_count_ > 1; ++cell) {
    if (pockets_[cell] > 0)
      residual[cell] -= sums[pockets_[cell]][0] * (weights_[cell] / sums[pockets_[cell]][1]);
  }
}

/// Each direction is known by its sources, and by its values in the watched cells.
int WallIteration::iterate(std::span<double> values, double tolerance) {
  comm_.reduce(values, MPI_SUM);
  const std::size_t count = values.size();
  std::vector<double> residual(count);
  add_blocked({values.begin(), values.end()}, 1, residual);
  clean(residual);
  std::ranges::fill(values, 0.0);
  const double aim = square(tolerance) * inner(residual, residual);
  std::vector<double> sources(count);
  std::vector<double> direction(count);
  double before = infinity;
  int iterations = 0;
  for (; inner(residual, residual) > aim; ++iterations) {
    if (iterations == most_wall_iterations)
      throw numerical_failure("the Poisson solve among the moving bodies did not converge");
    std::vector<double> more = residual;
    for (const Sliver& sliver : slivers_) {
      for (const auto& [cell, other, conductance] : sliver.faces) {
        const double flux = conductance * sliver.gain * residual[cell];
        more[cell] += flux;
        if (other) more[*other] -= flux;
      }
    }
    std::vector<double> response = more;
    separable_.respond(response);
    comm_.reduce(response, MPI_SUM);
    const double now = inner(residual, response);
    const double kept = now / std::exchange(before, now);
    for (std::size_t k = 0; k < count; ++k) {
      sources[k] = more[k] + kept * sources[k];
      direction[k] = response[k] + kept * direction[k];
    }
    std::vector<double> outflow = sources;
    add_blocked(direction, -1, outflow);
    clean(outflow);
    const double curvature = inner(direction, outflow);
    if (!(now > 0 && curvature > 0)) break;  // only rounding is left
    for (std::size_t k = 0; k < count; ++k) {
      values[k] += now / curvature * sources[k];
      residual[k] -= now / curvature * outflow[k];
    }
    clean(residual);
  }
  return iterations;
}

int WallIteration::solve(const RightHandSide& rhs, Lines solution, double tolerance) {
  int iterations = 0;
  separable_.solve(rhs, solution,
                   [&](std::span<double> values) { iterations = iterate(values, tolerance); });
  return 1 + iterations;
}

}  // namespace slipline
