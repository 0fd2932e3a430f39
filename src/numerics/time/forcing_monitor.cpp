#include "numerics/time/forcing_monitor.hpp"

#include "numerics/time/moving_pattern.hpp"

namespace slipline {
namespace {

/// Where a sample lies in its interval. No period that a user would type fits it a whole number of
/// times, so an oscillation cannot hide between samples.
constexpr double golden_section = 0.3819660112501051;

/// A share of a value: a smaller error is rounding.
constexpr double rounding_noise = 1e-13;
/// A share of a forcing's whole change: the tail of a pulse is not followed further down.
constexpr double faintest = 1e-8;
/// A share of a forcing's whole integral: what a step across a jump may get wrong.
constexpr double jump_error = 1e-4;

/// The samples in the opening of a run. A forcing that starts from zero has no size so far, and is
/// judged by its size there.
constexpr int opening_samples = samples_in_a_run / 16;

/// The first of this rank's `points`, counted from 0, of every `stride`-th in the whole row. `turn`
/// varies the choice, and the ranks do not.
int first_of_every(int stride, Range points, int turn) {
  return (stride - (points.begin + turn) % stride) % stride;
}

}  // namespace

ForcingMonitor::ForcingMonitor(const Communicator& comm, Forcing forcing, double time, double end,
                               double tolerance, Reductions& reductions)
    : end_(end),
      tolerance_(tolerance),
      error_(reductions.add(Combine::max)),
      crossed_(reductions.add(Combine::max)) {
  sample(std::move(forcing));
  comm.agree([&] { hold(time, finish_); });
  for (int v = 0; v < forcing_.variables(); ++v) {
    levels_.push_back(size_in(finish_, v));
    sizes_.push_back(reductions.add(Combine::max));
  }
  comm.reduce(levels_, MPI_MAX);
  scan_the_run(comm);
  start_.time = finish_.time = std::nullopt;  // within a step, subnormal numbers are zero
}

void ForcingMonitor::sample(Forcing forcing) {
  forcing_ = std::move(forcing);
  const int width = forcing_.points.x.size();
  start_ = finish_ = {{forcing_.variables(), width, forcing_.points.y.size()}};
  between_ = RowBuffer(forcing_.has_cheap_rows ? 0 : forcing_.variables(), width);
}

/// Each time takes other points, so this costs no more than 16 evaluations of a large forcing.
void ForcingMonitor::scan_the_run(const Communicator& comm) {
  const Box& points = forcing_.points;
  const std::size_t count = levels_.size();
  const int stride = static_cast<int>(std::min<std::int64_t>(64, 1 + forcing_.all_points / 8));
  for (std::vector<double>* numbers : {&change_, &integral_, &opening_, &size_})
    numbers->resize(count);
  std::vector<double> sizes(samples_in_a_run * count);
  std::vector<double> changes(sizes.size());
  std::vector<double> values(count);
  int k = 0;
  try {
    for (begin(0); k < samples_in_a_run; ++k) {
      const CellFunction now = forcing_.at(end_ * (k + golden_section) / samples_in_a_run, {0, 0});
      double* size = &sizes[static_cast<std::size_t>(k) * count];
      double* change = &changes[static_cast<std::size_t>(k) * count];
      for (int j = points.y.begin; j < points.y.end; ++j) {
        const ConstRow first = start_.rows[j - points.y.begin];
        for (int i = first_of_every(stride, points.x, 11 * j + 23 * k); i < points.x.size();
             i += stride) {
          now(points.x.begin + i, j, values.data());
          for (std::size_t v = 0; v < count; ++v) {
            change[v] = max(change[v], abs(values[v] - first[static_cast<int>(v)][i]));
            size[v] = max(size[v], abs(values[v]));
          }
        }
      }
    }
  } catch (const Error&) {
    // The step that gets there will say so.
  }
  // Only the samples that every rank has count, or the steps would depend on the ranks.
  sizes.resize(static_cast<std::size_t>(comm.reduce(static_cast<double>(k), MPI_MIN)) * count);
  comm.reduce(changes, MPI_MAX);
  comm.reduce(sizes, MPI_MAX);
  for (std::size_t n = 0; n < sizes.size(); ++n) {
    change_[n % count] = max(change_[n % count], changes[n]);
    integral_[n % count] += sizes[n] * end_ / samples_in_a_run;
    if (n / count < opening_samples) opening_[n % count] += sizes[n] / opening_samples;
  }
}

void ForcingMonitor::hold(double time, Held& held) const {
  if (held.time == time) return;
  held.time.reset();
  for (int j = 0; j < forcing_.points.y.size(); ++j) {
    copy(forcing_.row(j, time), held.rows[j], forcing_.variables(), forcing_.points.x.size());
  }
  held.time = time;
}

double ForcingMonitor::size_in(const Held& held, int variable) const {
  Batch size(0.0);
  for (int j = 0; j < forcing_.points.y.size(); ++j) {
    const double* values = held.rows[j][variable];
    for_each_batch(forcing_.points.x.size(), [&](int i, auto inside) {
      size = max(size, inside(abs(load(values + i)), size));
    });
  }
  return max_of_lanes(size);
}

void ForcingMonitor::begin(double time) {
  const bool opens = time < end_ * opening_samples / samples_in_a_run;
  for (std::size_t v = 0; v < size_.size(); ++v)
    size_[v] = max(levels_[v], opens ? opening_[v] : 0);
  if (finish_.time == time) std::swap(start_, finish_);
  hold(time, start_);
}

/// The tolerance is a share of the variable's size now or so far, so that neither a peak to come
/// nor a brief one in the past hides an error. If the variable changes by less in the run, as a
/// ripple on a steady part does, the tolerance is a share of that change.
template <class Real>
std::pair<Real, Real> ForcingMonitor::distances(std::size_t v, const Real& start,
                                                const Real& between, const Real& end,
                                                double share) const {
  const Real so_far = between - start;
  const Real in_all = end - start;
  const Real size =
      clamp(max(Real(size_[v]), abs(start)), Real(faintest * change_[v]), Real(change_[v]));
  return {abs(so_far - share * in_all), tolerance_ * max(size, max(abs(so_far), abs(in_all))) +
                                            rounding_noise * abs(start) + tiny};
}

/// Errs towards yes, so that rounding cannot make the answer depend on the order of the points.
inline bool ForcingMonitor::exceeds(Stencil rows, int i, double share, double least) const {
  Mask found(false);
  for (int v = 0; v < forcing_.variables(); ++v) {
    const auto [distance, allowed] =
        distances(static_cast<std::size_t>(v), load(rows.before[v] + i), load(rows.at[v] + i),
                  load(rows.after[v] + i), share);
    found = found || distance > (least * (1 - 1e-12)) * allowed;
  }
  return any(found);
}

ForcingMonitor::Deviation ForcingMonitor::deviation(Stencil rows, int i, double share) const {
  Deviation most;
  for (int v = 0; v < forcing_.variables(); ++v) {
    const auto variable = static_cast<std::size_t>(v);
    const auto [distance, allowed] =
        distances(variable, rows.before[v][i], rows.at[v][i], rows.after[v][i], share);
    if (distance > most.error * allowed) most = {distance / allowed, distance, variable};
  }
  return most;
}

/// A point that ends the step as it began can only hide a pulse. Looking at all such points would
/// slow a run of a few hundred steps by a tenth, so there each sample takes every sixteenth.
void ForcingMonitor::choose_points(ConstRow first, ConstRow last, int samples, int turn,
                                   std::vector<int>& chosen) const {
  const Range points = forcing_.points.x;
  const int stride = samples > 4 || forcing_.all_points < 64 ? 1 : 16;
  chosen.clear();
  for (int i = first_of_every(stride, points, 7 * turn); samples > 1 && i < points.size();
       i += stride) {
    chosen.push_back(i);
  }
  if (samples > 1 && stride == 1) return;
  for (int i = 0; i < points.size(); i += lanes) {
    Batch change(0.0);
    for (int v = 0; v < forcing_.variables(); ++v) {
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

ConstRow ForcingMonitor::row_between(int j, double time, int k, int samples) {
  if (forcing_.has_cheap_rows) return forcing_.row(j, time);
  const Box& points = forcing_.points;
  const CellFunction between = forcing_.at(time, {0, 0});
  std::vector<double> values(levels_.size());
  copy(start_.rows[j], between_[0], forcing_.variables(), points.x.size());
  choose_points(start_.rows[j], finish_.rows[j], samples, points.y.begin + j + k, chosen_);
  for (const int i : chosen_) {
    between(points.x.begin + i, points.y.begin + j, values.data());
    int v = 0;
    for (const double value : values) between_[0][v++][i] = value;
  }
  return between_[0];
}

void ForcingMonitor::measure(const Step& step, bool is_short, Report& report) {
  hold(step.to, finish_);
  for (std::size_t v = 0; v < sizes_.size(); ++v) {
    report.add(sizes_[v], size_in(finish_, static_cast<int>(v)));
  }

  const Box& points = forcing_.points;
  const int samples = static_cast<int>(std::ceil(step.dt / end_ * samples_in_a_run));
  MovingPattern motion(forcing_, step, end_);
  double known = 0;  // no error up to this can change the report
  for (int k = 0; k < samples; ++k) {
    const double share = (k + golden_section) / samples;
    const double time = step.from + share * step.dt;
    for (int j = 0; j < points.y.size(); ++j) {
      const Stencil rows{start_.rows[j], row_between(j, time, k, samples), finish_.rows[j]};
      for (int i = 0; i < points.x.size(); ++i) {
        while (i % lanes == 0 && i < points.x.size() && !exceeds(rows, i, share, known)) i += lanes;
        if (i >= points.x.size()) break;
        const auto [error, distance, v] = deviation(rows, i, share);
        const bool crossed =
            is_short && error > 1 && distance * step.dt <= jump_error * integral_[v];
        const Slot slot = crossed ? crossed_ : error_;
        if (error <= report[slot]) continue;
        // Well below 1, so that what is left lets the step grow.
        if (error > 0.5 && motion.explains({points.x.begin + i, points.y.begin + j, v}, time,
                                           rows.at[static_cast<int>(v)][i], distance))
          continue;
        report.add(slot, min(error, worst_error));
        if (report[error_] == worst_error) return;
        known = clamp(report[error_], 0.0, is_short ? 1 : worst_error);
      }
    }
  }
}

void ForcingMonitor::accept(const Step& step, const Report& report) {
  for (std::size_t v = 0; v < levels_.size(); ++v) {
    levels_[v] += (report[sizes_[v]] - levels_[v]) * (step.dt / step.to);
  }
}

}  // namespace slipline
