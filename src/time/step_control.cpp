#include "time/step_control.hpp"

#include <algorithm>

namespace slipline {
namespace {

/// A step stands if the rate has grown by no more than this during it.
constexpr double rate_growth = 1.25;
/// A step that is taken again shrinks by at most this, and a driver lets the next grow by as much.
constexpr double greatest_change = 4;
/// No step resolves a jump in time. It is crossed with one that is this much shorter than usual.
constexpr double jump_share = 1.0 / 1024;

/// The factor on a step that brings the bend of a driver just below 1.
double factor_for(double bend) {
  return clamp(0.9 / sqrt(bend), 1 / greatest_change, greatest_change);
}

}  // namespace

std::string StabilityLimit::describe_excess() const {
  return fmt::format("above the stability limit of {}, which is {:.3g}", scheme, cfl);
}

StepControl::StepControl(const Communicator& comm, const TimeOptions& options, Solver& solver,
                         Reductions& reductions)
    : options_(options), solver_(solver) {
  if (options.dt) return;
  for (Driver& driver : solver.drivers()) {
    watched_.push_back(
        {{comm, std::move(driver), options.end, options.cfl}, reductions.add(Combine::max)});
  }
}

double StepControl::natural_length(const Report& report) const {
  const double rate = max(solver_.rate(report), solver_.forcing_rate(report));
  return solver_.steps_at_once() *
         options_.dt.value_or(min(options_.cfl / rate, options_.max_dt.value_or(infinity)));
}

double StepControl::begin(double time, const Report& report, double driver_length,
                          RankReport& local) {
  const double natural = natural_length(report);
  shortest_ = jump_share * min(natural, options_.end / samples_in_a_run);
  for (Watched& driver : watched_) local.watch([&] { driver.watch.begin(time); });
  return watched_.empty() ? natural : min(natural, max(driver_length, shortest_));
}

void StepControl::watch(const Step& step, RankReport& local) const {
  for (const Watched& driver : watched_) {
    local.watch([&] { local.add(driver.bend, driver.watch.bend(step)); });
  }
}

const StepControl::Watched& StepControl::roughest(const Report& report) const {
  return *std::ranges::max_element(watched_, {},
                                   [&](const Watched& driver) { return report[driver.bend]; });
}

std::optional<double> StepControl::retake(const Step& step, const Report& report) const {
  if (options_.dt) return std::nullopt;
  const double bend = watched_.empty() ? 0 : report[roughest(report).bend];
  if (bend > 1 && step.dt > 1.01 * shortest_) return max(factor_for(bend) * step.dt, shortest_);
  if (report.failed()) return std::nullopt;

  // Waves alone speed up only as a discontinuity breaks up, and then it is enough to stay stable.
  const double most_cfl = max(rate_growth * options_.cfl, is_driven() ? 0 : options_.limit.cfl);
  if (step.dt / solver_.steps_at_once() * solver_.rate(report) <= most_cfl) return std::nullopt;
  return max(natural_length(report), step.dt / greatest_change);
}

/// A step that the user fixed, or knowingly made unstable, keeps its size. The waves of a driven
/// flow may be no guide at all to its step, so that is halved further.
bool StepControl::may_halve(const Step& step, int halvings) const {
  if (options_.dt || options_.cfl > options_.limit.cfl) return false;
  return (solver_.can_repair() && halvings < 11) ||
         (is_driven() && halvings < 100 && step.dt > 1e-6 * step.from);
}

double StepControl::accept(const Step& step, const Report& report) {
  if (watched_.empty()) return infinity;
  unresolved_ = &roughest(report);
  const double bend = report[unresolved_->bend];
  unresolved_steps_ = bend > 1 ? unresolved_steps_ + 1 : 0;
  return factor_for(bend) * step.dt;
}

const std::string* StepControl::outrun_by() const {
  return unresolved_steps_ >= 8 ? &unresolved_->watch.name() : nullptr;
}

}  // namespace slipline
