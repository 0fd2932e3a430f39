#include "app/run/step_notices.hpp"

namespace slipline {

void StepNotices::check(Frame& frame, const Field& state, double length) {
  const auto once = [&](bool& said, auto find) {
    if (said) return;
    std::string notice = find();
    said = !notice.empty();
    if (said) frame.notices.push_back(std::move(notice));
  };
  once(said_[0], [&] { return instability(frame, length); });
  once(said_[1], [&] { return endlessness(frame, state); });
  once(said_[2], [&] { return unresolved_forcing(frame); });
  once(said_[3], [&] { return slow_diffusion(frame); });
  once(said_[4], [&] { return slow_source(frame); });
}

void StepNotices::check_bounds(Frame& frame, const Report& after) {
  const char* scalar = solver_->overshoot(frame.report, after);
  if (scalar == nullptr || std::exchange(said_overshoot_, true)) return;
  frame.notices.push_back(
      fmt::format("scalars.{}: at t = {:.6g} it has left its bounds, since a step moved more mass "
                  "through a cell than that held; try a smaller time.{}",
                  scalar, frame.time, options_.dt ? "dt" : "cfl"));
}

void StepNotices::report_steadiness(Frame& frame, bool is_steady) const {
  if (!is_steady) {
    frame.notices.push_back(
        fmt::format("time.steady: at time.end the solution still changes by {:.3g} of its size in "
                    "a unit of time{}",
                    frame.change_rate,
                    frame.change_rate > options_.steady ? "" : ", and that drift hardly fades"));
  } else if (const std::vector<Forcing> forcings = solver_->forcings();
             !forcings.empty() && frame.time < options_.end) {
    frame.notices.push_back(fmt::format(
        "time.steady: the run ends at t = {:.6g}, though {} depends on t and may change later",
        frame.time, forcings.front().name));
  }
}

std::string StepNotices::limit_of_step(const Frame& frame, const Field& state) const {
  if (options_.dt) return "time.dt";
  if (control_->natural_length(frame.report) / solver_->traits().steps_at_once == options_.max_dt) {
    return "time.max_dt";
  }
  const Bottleneck mine = solver_->bottleneck(state, frame.report);
  return comm_.from_first(mine.rate == comm_.reduce(mine.rate, MPI_MAX), mine.story);
}

std::string StepNotices::instability(const Frame& frame, double length) const {
  if (!options_.dt) return {};
  const double cfl = length / solver_->traits().steps_at_once * solver_->rates(frame.report).stable;
  if (cfl <= options_.limit.cfl * (1 + 1e-6)) return {};
  return fmt::format("time.dt: {} gives a CFL number of {:.4g} at t = {:.6g}; that is {}",
                     *options_.dt, cfl, frame.time, options_.limit.describe_excess());
}

std::string StepNotices::endlessness(const Frame& frame, const Field& state) const {
  const double dt = control_->natural_length(frame.report) / solver_->traits().steps_at_once;
  const double steps = (options_.end - frame.time) / dt;
  if (!(steps >= 1e9)) return {};
  return fmt::format(
      "at t = {:.6g} the step is {:.3g}, so time.end is {:.2g} steps away; it is limited by {}",
      frame.time, dt, steps, limit_of_step(frame, state));
}

/// A flow that a force starts from rest is given some steps to gather speed.
std::string StepNotices::slow_diffusion(const Frame& frame) const {
  const double diffusive = solver_->diffusion_rate(frame.report);
  if (options_.diffusion == Stepping::implicitly || options_.dt || diffusive == 0) return {};
  if (solver_->traits().has_sources && frame.step < 1000) return {};
  const auto [rate, accurate, without_source] = solver_->rates(frame.report);
  // An implicit run takes a hundred steps or more as well.
  const double longest = min(options_.max_dt.value_or(infinity), (options_.end - frame.time) / 100);
  const double others = max(max(rate - diffusive, accurate), options_.cfl / longest);
  if (!(rate >= 10 * others)) return {};
  return fmt::format(
      "time.diffusion: at t = {:.6g}, explicit diffusion makes the step {:.3g} times shorter than "
      "the flow needs; set time.diffusion = \"implicit\"{}",
      frame.time, rate / others,
      integrator_entry(options_.integrator).offers.contains(Feature::implicit_diffusion)
          ? ""
          : ", with time.integrator = \"ssprk3\"");
}

/// A source may need a few short steps as it starts, so the notice waits for many on end.
std::string StepNotices::slow_source(const Frame& frame) {
  if (options_.dt || !solver_->traits().has_sources || frame.step == latest_step_) return {};
  latest_step_ = frame.step;
  const int steps = solver_->traits().steps_at_once;
  const bool is_explicit = options_.diffusion == Stepping::explicitly;
  const double own = min(control_->natural_length(frame.report),
                         is_explicit ? control_->error_length() : infinity);
  // A run with no waves takes a hundred steps or more as well.
  const double longest = min(options_.max_dt.value_or(infinity), (options_.end - frame.time) / 100);
  const double others =
      steps * min(options_.cfl / solver_->rates(frame.report).without_source, longest);
  short_steps_ = others >= 10 * own ? short_steps_ + 1 : 0;
  if (short_steps_ < 50) return {};
  const bool can_split =
      integrator_entry(options_.integrator).offers.contains(Feature::stiff_sources);
  return fmt::format(
      "time.sources: at t = {:.6g}, [source] makes the step {:.3g} times shorter than the flow "
      "needs; {}",
      frame.time, others / own,
      options_.sources == Stepping::implicitly
          ? "a cell cannot integrate by itself what the rest of an incompressible flow responds to"
      : can_split ? "set time.sources = \"stiff\""
                  : "set time.sources = \"stiff\", with time.integrator = \"ssprk3\"");
}

std::string StepNotices::unresolved_forcing(const Frame& frame) const {
  const std::string* forcing = control_->outrun_by();
  if (forcing == nullptr) return {};
  return fmt::format(
      "{}: at t = {:.6g} it changes faster than steps of {:.3g} can follow; set a shorter "
      "time.max_dt",
      *forcing, frame.time, frame.dt);
}

}  // namespace slipline
