// The fluxes of TypedRows.
#include <slipline/fluxes/central.hpp>
#include "physics/typed/eigensystem.hpp"
#include "physics/typed/typed_rows.hpp"

namespace slipline {
namespace {

/// The states between two others that are searched for faster waves: for a flux, and for the step.
constexpr int flux_samples = 3;
constexpr int step_samples = 7;
/// A coefficient jumps at a face if its two values differ by this share.
constexpr double least_jump = 1e-3;
constexpr std::size_t most_kept_jumps = 4096;

}  // namespace

void TypedRows::zero_coefficients(Row flux, int n) const {
  for (int v = law_->size(); v < size_; ++v) std::fill_n(flux[v], round_up(n, lanes), 0.0);
}

void TypedRows::physical_flux(Axis axis, ConstRow q, Row flux, double* speed, int n) const {
  LawProgram& program = speed != nullptr ? along_[axis].left : along_[axis].flux;
  const int size = law_->size();
  for_each_chunk(n, [&](int first, int count) {
    program.run(q + first, count);
    for (int v = 0; v < size; ++v) copy({program[v].values}, flux.from(v) + first, 1, count);
    for (int i = 0; speed != nullptr && i < count; i += lanes)
      store(speed + first + i, max(abs(program[size].at(i)), abs(program[size + 1].at(i))));
  });
  zero_coefficients(flux, n);
}

void TypedRows::widen_between(LawProgram& speeds, ConstRow left, ConstRow right, int samples,
                              int n) const {
  double* lows = runs_[0][slowest];
  double* highs = runs_[0][fastest];
  for (int k = 1; k <= samples; ++k) {
    // About the middle, so that the mirror image has the same states.
    const double offset = k / (samples + 1.0) - 0.5;
    transform(left, right, states_[0], size_, n, [offset](const Batch& a, const Batch& b) {
      return 0.5 * (a + b) + offset * (b - a);
    });
    speeds.run(states_[0], n);
    const std::array both{speeds[0], speeds[1]};
    for (int i = 0; i < n; i += lanes) {
      const Batch low = min(both[0].at(i), both[1].at(i));
      const Batch high = max(both[0].at(i), both[1].at(i));
      store(lows + i, select(low < load(lows + i), low, load(lows + i)));  // a NaN is left out
      store(highs + i, select(high > load(highs + i), high, load(highs + i)));
    }
  }
}

void TypedRows::speed_between(Axis axis, ConstRow left, ConstRow right, double* speed,
                              int n) const {
  double* lows = runs_[0][slowest];
  double* highs = runs_[0][fastest];
  for_each_chunk(n, [&](int first, int count) {
    for (double* run : {lows, highs}) std::fill_n(run, LawProgram::chunk, 0.0);
    widen_between(along_[axis].result_speeds, left + first, right + first, step_samples, count);
    for (int i = 0; i < count; i += lanes)
      store(speed + first + i, max(load(highs + i), -load(lows + i)));
  });
}

[[gnu::flatten]] void TypedRows::numerical_flux(Axis axis, bool is_one_sided, ConstRow left,
                                                ConstRow right, Row flux, int n) const {
  Direction& own = along_[axis];
  const int size = law_->size();
  for_each_chunk(n, [&](int first, int count) {
    const Row runs{runs_[0].data, pitch_for(LawProgram::chunk)};
    own.left.run(left + first, count);
    own.right.run(right + first, count);
    const std::array speeds{own.left[size], own.left[size + 1], own.right[size],
                            own.right[size + 1]};
    const auto of_the_sides = [speeds](int i) {
      const std::array at{speeds[0].at(i), speeds[1].at(i), speeds[2].at(i), speeds[3].at(i)};
      return WaveSpeeds<Batch>{min(min(at[0], at[1]), min(at[2], at[3])),
                               max(max(at[0], at[1]), max(at[2], at[3]))};
    };
    const bool searches = law_->has_speeds_between;
    for (int i = 0; searches && i < count; i += lanes) {
      store(runs[slowest] + i, of_the_sides(i).slowest);
      store(runs[fastest] + i, of_the_sides(i).fastest);
    }
    if (searches) widen_between(own.speeds, left + first, right + first, flux_samples, count);
    for (int i = 0; i < count; i += lanes) {
      WaveSpeeds<Batch> outer =
          searches ? WaveSpeeds<Batch>{load(runs[slowest] + i), load(runs[fastest] + i)}
                   : of_the_sides(i);
      if (!is_one_sided) outer = {-outer.largest(), outer.largest()};
      const KnpFlux::Fan<Batch> fan = KnpFlux::fan_of(outer);
      store(runs[slowest] + i, fan.backward);
      store(runs[fastest] + i, fan.forward);
      store(runs[left_weight] + i, fan.forward * fan.per_width);
      store(runs[right_weight] + i, fan.backward * fan.per_width);
    }
    for (int v = 0; v < size; ++v) {
      // As KnpFlux::mix. The copies stay in registers, since no store can change them.
      [weights = runs, fluxes = std::array{own.left[v], own.right[v]},
       states = std::array{left[v] + first, right[v] + first}, out = flux[v] + first, count] {
        for (int i = 0; i < count; i += lanes) {
          store(out + i,
                load(weights[left_weight] + i) *
                        (fluxes[0].at(i) - load(weights[slowest] + i) * load(states[0] + i)) -
                    load(weights[right_weight] + i) *
                        (fluxes[1].at(i) - load(weights[fastest] + i) * load(states[1] + i)));
        }
      }();
    }
    if (!law_->jumping.empty()) cross_jumps(axis, left + first, right + first, flux + first, count);
  });
  zero_coefficients(flux, n);
}

/// Where a coefficient jumps, the state must jump too while the flux does not. A central flux would
/// smear that jump, so the jump in the flux is split into the waves of the two sides. A face whose
/// waves all go one way already has the right flux.
[[gnu::noinline]] void TypedRows::cross_jumps(Axis axis, ConstRow left, ConstRow right, Row flux,
                                              int n) const {
  Direction& own = along_[axis];
  const int size = law_->size();
  for (int i = 0; i < n; ++i) {
    const auto jumps = [&](int v) {
      return abs(right[v][i] - left[v][i]) > least_jump * (abs(right[v][i]) + abs(left[v][i]));
    };
    if (std::ranges::none_of(law_->jumping, jumps) ||
        !(min(runs_[0][fastest][i], -runs_[0][slowest][i]) > tiny))
      continue;
    const auto jacobian = [&](ConstRow states) {
      std::array<double, max_variables> q{};
      for (int v = 0; v < size_; ++v) q[v] = states[v][i];
      return own.jacobian.at(q.data());
    };
    const std::array both{jacobian(left), jacobian(right)};
    const auto is_finite = [](double entry) { return std::isfinite(entry); };
    if (!std::ranges::all_of(both[0], is_finite) || !std::ranges::all_of(both[1], is_finite))
      continue;
    if (leftward_parts_.size() > most_kept_jumps) leftward_parts_.clear();
    const auto [entry, is_new] = leftward_parts_.try_emplace(both);
    if (is_new) entry->second = leftward_part(both[0], both[1], size);
    const std::optional<std::vector<double>>& part = entry->second;
    if (!part) continue;
    for (int v = 0; v < size; ++v) {
      double sum = own.left[v].values[i];
      for (int k = 0; k < size; ++k)
        sum += (*part)[k * size + v] * (own.right[k].values[i] - own.left[k].values[i]);
      flux[v][i] = sum;
    }
  }
}

void TypedRows::wall_flux(ConstRow q, ConstRow normals, Row flux, int n) const {
  const int size = law_->size();
  const Row image = states_[0];
  for_each_chunk(n, [&](int first, int count) {
    const ConstRow inside = q + first;
    const PerAxis<const double*> normal{normals[0] + first, normals[1] + first};
    copy(inside, image, size_, count);
    for (const int v : law_->text.odd)
      std::transform(image[v], image[v] + count, image[v], std::negate());
    for (const PerAxis<int> vector : law_->text.vectors) {
      for (int i = 0; i < count; i += lanes) {
        const Batch across = load(inside[vector.x] + i) * load(normal.x + i) +
                             load(inside[vector.y] + i) * load(normal.y + i);
        for (const Axis axis : both_axes)
          store(image[vector[axis]] + i,
                load(inside[vector[axis]] + i) - 2.0 * across * load(normal[axis] + i));
      }
    }
    for (const Axis axis : both_axes) {
      along_[axis].left.run(inside, count);
      along_[axis].right.run(image, count);
    }
    for (int i = 0; i < count; i += lanes) {
      const auto speed_along = [&](Axis axis) {
        const Direction& own = along_[axis];
        return load(normal[axis] + i) *
               max(max(abs(own.left[size].at(i)), abs(own.left[size + 1].at(i))),
                   max(abs(own.right[size].at(i)), abs(own.right[size + 1].at(i))));
      };
      const Batch speed = sqrt(square(speed_along(Axis::x)) + square(speed_along(Axis::y)));
      for (int v = 0; v < size; ++v) {
        const auto part = [&](Axis axis) {
          return load(normal[axis] + i) *
                 (along_[axis].left[v].at(i) + along_[axis].right[v].at(i));
        };
        store(flux[v] + first + i, 0.5 * ((part(Axis::x) + part(Axis::y)) -
                                          speed * (load(image[v] + i) - load(inside[v] + i))));
      }
    }
  });
  zero_coefficients(flux, n);
}

}  // namespace slipline
