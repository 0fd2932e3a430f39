#include "time/driver_watch.hpp"

#include "time/moving_pattern.hpp"

namespace slipline {
namespace {

/// Where a sample lies in its interval. No period that a user would type fits it a whole number of
/// times, so an oscillation cannot hide between samples.
constexpr double golden_section = 0.3819660112501051;

/// Of a value: a smaller bend is rounding.
constexpr double rounding_noise = 1e-13;
/// Of a driver's whole change: the tail of a pulse is not followed further down.
constexpr double faintest = 1e-8;
/// Of a driver's whole integral: what a step across a jump may get wrong.
constexpr double jump_error = 1e-4;

/// The samples in the opening of a run. A driver that starts from zero has no size so far, and is
/// judged by its size there.
constexpr int opening_samples = samples_in_a_run / 16;

/// The first of this rank's `points`, counted from 0, of every `stride`-th in the whole row. `turn`
/// varies the choice, and the ranks do not.
int first_of_every(int stride, Range points, int turn) {
  return (stride - (points.begin + turn) % stride) % stride;
}

RowBuffer rows_for(const Driver& driver) {
  return {driver.variables, driver.points.x.size(), driver.points.y.size()};
}

}  // namespace

DriverWatch::DriverWatch(const Communicator& comm, Driver driver, double time, double end,
                         double tolerance, Reductions& reductions)
    : driver_(std::move(driver)),
      end_(end),
      tolerance_(tolerance),
      start_(rows_for(driver_)),
      bend_(reductions.add(Combine::max)),
      crossed_(reductions.add(Combine::max)) {
  comm.agree([&] {
    for (int v = 0; v < driver_.variables; ++v) levels_.push_back(size_at(time, v));
  });
  comm.reduce(levels_, MPI_MAX);
  for (int v = 0; v < driver_.variables; ++v) sizes_.push_back(reductions.add(Combine::max));
  scan_the_run(comm);
}

void DriverWatch::follow_grid(Driver driver) {
  driver_ = std::move(driver);
  start_ = rows_for(driver_);
}

/// Each time takes other points, so this costs no more than 16 evaluations of a large driver.
void DriverWatch::scan_the_run(const Communicator& comm) {
  const Box& points = driver_.points;
  const std::size_t count = levels_.size();
  const int stride = static_cast<int>(std::min<std::int64_t>(64, 1 + driver_.all_points / 8));
  for (std::vector<double>* numbers : {&change_, &integral_, &opening_, &size_})
    numbers->resize(count);
  std::vector<double> sizes(samples_in_a_run * count);
  Values values{};
  try {
    begin(0);
    for (int k = 0; k < samples_in_a_run; ++k) {
      const CellFunction now = driver_.at(end_ * (k + golden_section) / samples_in_a_run, {0, 0});
      double* size = &sizes[static_cast<std::size_t>(k) * count];
      for (int j = points.y.begin; j < points.y.end; ++j) {
        const ConstRow first = start_[j - points.y.begin];
        for (int i = first_of_every(stride, points.x, 11 * j + 23 * k); i < points.x.size();
             i += stride) {
          now(points.x.begin + i, j, values.data());
          for (std::size_t v = 0; v < count; ++v) {
            change_[v] = max(change_[v], abs(values[v] - first[static_cast<int>(v)][i]));
            size[v] = max(size[v], abs(values[v]));
          }
        }
      }
    }
  } catch (const Error&) {
    // The step that gets there will say so.
  }
  comm.reduce(change_, MPI_MAX);
  comm.reduce(sizes, MPI_MAX);
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    integral_[k % count] += sizes[k] * end_ / samples_in_a_run;
    if (k / count < opening_samples) opening_[k % count] += sizes[k] / opening_samples;
  }
}

double DriverWatch::size_at(double time, int variable) const {
  Batch size(0.0);
  for (int j = 0; j < driver_.points.y.size(); ++j) {
    const double* values = driver_.row(j, time)[variable];
    for_each_batch(driver_.points.x.size(), [&](int i, auto inside) {
      size = max(size, inside(abs(load(values + i)), size));
    });
  }
  return max_of_lanes(size);
}

void DriverWatch::begin(double time) {
  const bool opens = time < end_ * opening_samples / samples_in_a_run;
  for (std::size_t v = 0; v < size_.size(); ++v)
    size_[v] = max(levels_[v], opens ? opening_[v] : 0);
  for (int j = 0; j < driver_.points.y.size(); ++j) {
    copy(driver_.row(j, time), start_[j], driver_.variables, driver_.points.x.size());
  }
}

/// The tolerance is a share of the variable's size now or so far, so that neither a peak to come
/// nor a brief one in the past hides it. If it changes by less in the run, as a ripple on a steady
/// part does, then it is a share of that.
DriverWatch::Stray DriverWatch::stray(ConstRow first, ConstRow last, int i, const Values& between,
                                      double share) const {
  Stray most;
  for (std::size_t v = 0; v < levels_.size(); ++v) {
    const double start = first[static_cast<int>(v)][i];
    const double so_far = between[v] - start;
    const double in_all = last[static_cast<int>(v)][i] - start;
    const double size = clamp(max(size_[v], abs(start)), faintest * change_[v], change_[v]);
    const double allowed =
        tolerance_ * max(size, max(abs(so_far), abs(in_all))) + rounding_noise * abs(start) + tiny;
    const double distance = abs(so_far - share * in_all);
    if (distance > most.bend * allowed) most = {distance / allowed, distance, v};
  }
  return most;
}

/// A point that ends the step as it began can only hide a pulse. Looking at all of those would slow
/// a run of a few hundred steps by a tenth, so there each sample takes every sixteenth.
void DriverWatch::choose_points(ConstRow first, ConstRow last, int samples, int turn,
                                std::vector<int>& chosen) const {
  const Range points = driver_.points.x;
  const int stride = samples > 4 || driver_.all_points < 64 ? 1 : 16;
  chosen.clear();
  for (int i = first_of_every(stride, points, 7 * turn); samples > 1 && i < points.size();
       i += stride) {
    chosen.push_back(i);
  }
  if (samples > 1 && stride == 1) return;
  for (int i = 0; i < points.size(); i += lanes) {
    Batch change(0.0);
    for (int v = 0; v < driver_.variables; ++v) {
      change = max(change, abs(load(last[v] + i) - load(first[v] + i)));
    }
    if (!any(change > Batch(0.0))) continue;
    int point = i;
    for (const double lane : lanes_of(change)) {
      if (lane > 0 && point < points.size()) chosen.push_back(point);
      ++point;
    }
  }
}

void DriverWatch::measure(const Step& step, bool is_short, Report& report) const {
  for (std::size_t v = 0; v < sizes_.size(); ++v) {
    report.add(sizes_[v], size_at(step.to, static_cast<int>(v)));
  }
  const Box& points = driver_.points;
  const int samples = static_cast<int>(std::ceil(step.dt / end_ * samples_in_a_run));
  MovingPattern motion(driver_, step, end_);
  std::vector<int> chosen;
  Values values{};
  for (int k = 0; k < samples; ++k) {
    const double share = (k + golden_section) / samples;
    const double time = step.from + share * step.dt;
    const CellFunction between = driver_.at(time, {0, 0});
    for (int j = 0; j < points.y.size(); ++j) {
      const ConstRow first = start_[j];
      const ConstRow last = driver_.row(j, step.to);
      choose_points(first, last, samples, points.y.begin + j + k, chosen);
      for (const int i : chosen) {
        const PerAxis<int> point{points.x.begin + i, points.y.begin + j};
        between(point.x, point.y, values.data());
        const auto [bend, distance, v] = stray(first, last, i, values, share);
        const bool crossed =
            is_short && bend > 1 && distance * step.dt <= jump_error * integral_[v];
        const Slot slot = crossed ? crossed_ : bend_;
        if (bend <= report[slot]) continue;
        // Well below 1, so that what is left lets the step grow.
        if (bend > 0.5 && motion.explains({point.x, point.y, v}, time, values[v], distance))
          continue;
        report.add(slot, min(bend, worst_bend));
        if (report[bend_] == worst_bend) return;
      }
    }
  }
}

void DriverWatch::accept(const Step& step, const Report& report) {
  for (std::size_t v = 0; v < levels_.size(); ++v) {
    levels_[v] += (report[sizes_[v]] - levels_[v]) * (step.dt / step.to);
  }
}

}  // namespace slipline
