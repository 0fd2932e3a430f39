#include "time/driver_watch.hpp"

namespace slipline {
namespace {

/// Where a sample lies in its interval. No period that a user would type fits it a whole number of
/// times, so an oscillation cannot hide between samples.
constexpr double golden_section = 0.3819660112501051;

/// Of a value: a smaller bend is rounding.
constexpr double rounding_noise = 1e-13;

}  // namespace

DriverWatch::DriverWatch(const Communicator& comm, Driver driver, double end, double cfl)
    : driver_(std::move(driver)),
      end_(end),
      tolerance_(driver_.tolerance * square(cfl)),
      start_(driver_.variables, driver_.points.x.size(), driver_.points.y.size()),
      change_(static_cast<std::size_t>(driver_.variables)) {
  measure_changes(comm);
}

/// Each time takes other points, so this costs no more than 16 evaluations of a large driver.
void DriverWatch::measure_changes(const Communicator& comm) {
  const Box& points = driver_.points;
  const int stride = static_cast<int>(std::min<std::int64_t>(64, 1 + driver_.all_points / 8));
  Values values{};
  try {
    begin(0);
    for (int k = 0; k < samples_in_a_run; ++k) {
      const CellFunction now = driver_.at(end_ * (k + golden_section) / samples_in_a_run, {0, 0});
      for (int j = points.y.begin; j < points.y.end; ++j) {
        const ConstRow first = start_[j - points.y.begin];
        const int skipped = (points.x.begin + 11 * j + 23 * k) % stride;
        for (int i = (stride - skipped) % stride; i < points.x.size(); i += stride) {
          now(points.x.begin + i, j, values.data());
          for (std::size_t v = 0; v < change_.size(); ++v) {
            change_[v] = max(change_[v], abs(values[v] - first[static_cast<int>(v)][i]));
          }
        }
      }
    }
  } catch (const Error&) {
    // The step that gets there will say so.
  }
  comm.reduce(change_, MPI_MAX);
}

void DriverWatch::begin(double time) {
  for (int j = 0; j < driver_.points.y.size(); ++j) {
    copy(driver_.row(j, time), start_[j], driver_.variables, driver_.points.x.size());
  }
}

double DriverWatch::bend(const Step& step) const {
  const Box& points = driver_.points;
  const int samples = static_cast<int>(std::ceil(step.dt / end_ * samples_in_a_run));
  double worst = 0;
  Values values{};
  for (int k = 0; k < samples; ++k) {
    const double share = (k + golden_section) / samples;
    const double time = step.from + share * step.dt;
    const CellFunction between = driver_.at(time, {0, 0});
    for (int j = 0; j < points.y.size(); ++j) {
      const ConstRow first = start_[j];
      const ConstRow last = driver_.row(j, step.to);
      for (int i = 0; i < points.x.size(); ++i) {
        // In a short step, a point that ends as it began has nothing in between.
        bool changes = samples > 1;
        for (int v = 0; v < driver_.variables; ++v) changes |= first[v][i] != last[v][i];
        if (!changes) continue;

        Signal signal{points.x.begin + i, points.y.begin + j, 0};
        between(signal.i, signal.j, values.data());
        double most = 0;
        double distance = 0;
        for (int v = 0; v < driver_.variables; ++v) {
          const double so_far = values[static_cast<std::size_t>(v)] - first[v][i];
          const double in_all = last[v][i] - first[v][i];
          const double off_line = abs(so_far - share * in_all);
          const double size =
              max(change_[static_cast<std::size_t>(v)], max(abs(so_far), abs(in_all)));
          const double allowed = tolerance_ * size + rounding_noise * abs(first[v][i]) + tiny;
          if (off_line <= most * allowed) continue;
          most = off_line / allowed;
          distance = off_line;
          signal.variable = v;
        }
        if (most <= worst) continue;
        if (most > 1 && (front_passes(signal, step, time, 0.25 * distance) ||
                         front_passes(signal, step, step.to, 0.25 * distance))) {
          continue;
        }
        worst = most;
        if (worst >= worst_bend) return worst_bend;
      }
    }
  }
  return worst;
}

double DriverWatch::value(Signal signal, double time, PerAxis<double> shift) const {
  Values values{};
  driver_.at(time, shift)(signal.i, signal.j, values.data());
  return values.at(static_cast<std::size_t>(signal.variable));
}

/// The edge of a moving shape makes some point jump in every step, however short. The grid places
/// that edge only to within a cell, so the step has resolved it if it moves at most two cells. A
/// jump that comes everywhere at once, as a switch does, is no such front.
bool DriverWatch::front_passes(Signal signal, const Step& step, double until, double least) const {
  constexpr double shift = 1.0 / 32;             // of a cell
  const double passage = 0.5 * shift * step.dt;  // of the fastest front over that distance

  double before = step.from;
  double after = until;
  double old_value = value(signal, before);
  double new_value = value(signal, after);
  for (int halvings = 0; halvings < 10; ++halvings) {
    if (abs(new_value - old_value) < least) return false;
    const double middle = 0.5 * (before + after);
    const double middle_value = value(signal, middle);
    const bool early = abs(middle_value - old_value) > abs(new_value - middle_value);
    (early ? after : before) = middle;
    (early ? new_value : old_value) = middle_value;
  }
  const double jump = abs(new_value - old_value);
  const auto jumps_about_then = [&](PerAxis<double> moved) {
    return abs(value(signal, min(after + passage, end_), moved) -
               value(signal, max(before - passage, 0.0), moved)) > 0.5 * jump;
  };
  return jump >= least && jumps_about_then({0, 0}) &&
         !(jumps_about_then({shift, 0}) && jumps_about_then({0, shift}));
}

}  // namespace slipline
