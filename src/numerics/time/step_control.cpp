#include "numerics/time/step_control.hpp"

namespace slipline {
namespace {

/// A step stands if the rate has grown by no more than this during it.
constexpr double rate_growth = 1.25;
/// A step that is taken again shrinks by at most this factor, and a forcing lets a step grow by at
/// most this factor over the step before.
constexpr double greatest_change = 4;
/// No step resolves a jump in time. It is crossed with one this much shorter than usual, or more.
constexpr double jump_share = 1.0 / 1024;

/// Stands for no limit on a length, in a form that a checkpoint can hold.
constexpr double unlimited = std::numeric_limits<double>::max();
/// The sizes forget the past as 1 / t to this power, so that a decay is followed well into its
/// tail.
constexpr double fading_power = 4;

/// At the usual tolerance and a CFL number of 0.5, a sine gets some 20 steps a period on a side. As
/// a source it gets 130, which hold its integral to about 3e-4, or 33 where the integrator is
/// Simpson's rule. Implicit diffusion is of second order, and passes a side on to the fluid as
/// quickly as a source.
double tolerance_for(const Forcing& forcing, const TimeOptions& options, int steps_at_once) {
  const bool is_implicit = options.diffusion == Stepping::implicitly;
  const double of_a_rate = stepping_of(options).order == 3 && !is_implicit ? 0.0128 : 0.0008;
  return (forcing.is_a_rate || is_implicit ? of_a_rate : 0.04) *
         square(steps_at_once * options.cfl) * (options.tolerance / usual_tolerance);
}

/// The factor on a step that brings the error of a forcing just below 1.
double factor_for(double error) {
  return clamp(0.9 / sqrt(error), 1 / greatest_change, greatest_change);
}

/// The same for an error of the solver.
double factor_for_cubic(double error) {
  return step_safety / std::cbrt(error);
}

/// The shortest step that an error of the solver can ask for: it must still advance the time.
double shortest_at(double time) {
  return max(1e-13 * time, 1e-100);
}

/// Rounds down to five binary digits, so that the factors of an implicit solve serve many steps.
double on_ladder(double length) {
  if (!std::isfinite(length)) return length;
  int exponent = 0;
  const double fraction = std::frexp(length, &exponent);
  return std::ldexp(std::floor(32 * fraction), exponent - 5);
}

}  // namespace

std::string StabilityLimit::describe_excess() const {
  return fmt::format("above the stability limit of {}, which is {:.3g}", scheme, cfl);
}

template <class Visit>
void StepControl::each_number(Visit visit) {
  visit("driver_length", "", forcing_length_);
  for (ForcingMonitor& monitor : monitors_) {
    const auto& [name, labels] = std::tie(monitor.name(), monitor.labels());
    for (std::size_t v = 0; v < labels.size(); ++v)
      visit(name + "." + labels[v].name, name + "." + labels[v].former, monitor.levels()[v]);
  }
}

StepControl::StepControl(const Communicator& comm, const TimeOptions& options, StepLimits& solver,
                         Reductions& reductions, double time, const Memory& memory)
    : options_(options), solver_(&solver) {
  std::ranges::copy_if(memory, std::inserter(recalled_, recalled_.end()),
                       [](const auto& each) { return each.first.starts_with("size."); });
  if (memory.contains("error_length")) error_length_ = memory.at("error_length");
  split_choice_.each_number([&](const std::string& name, double& number) {
    if (solver.traits().has_split_choice && memory.contains(name)) number = memory.at(name);
  });
  solver.split_sources(split_choice_.splits());
  if (options.dt) return;
  for (Forcing& forcing : solver.forcings()) {
    const double tolerance = tolerance_for(forcing, options, solver.traits().steps_at_once);
    monitors_.emplace_back(comm, std::move(forcing), time, options.end, tolerance, reductions);
  }
  each_number([&](const std::string& name, const std::string& former, double& number) {
    const auto found = memory.find(memory.contains(name) ? name : former);
    if (!monitors_.empty() && found != memory.end()) number = found->second;
  });
}

StepControl::Memory StepControl::memory() {
  Memory memory = recalled_;
  split_choice_.each_number([&](const std::string& name, double number) {
    if (solver_->traits().has_split_choice && number < infinity) memory[name] = number;
  });
  if (error_length_) memory["error_length"] = *error_length_;
  sizes_.each_number(
      [&](const std::string& name, double number) { memory["size." + name] = number; });
  each_number([&](const std::string& name, const std::string& /*former*/, double number) {
    if (number < infinity) memory[name] = number;
  });
  return memory;
}

void StepControl::hand_to(StepLimits& solver) {
  solver_ = &solver;
  std::vector<Forcing> forcings = solver.forcings();
  auto forcing = forcings.begin();
  for (ForcingMonitor& monitor : monitors_) monitor.sample(std::move(*forcing++));
}

double StepControl::natural_length(const Report& report) const {
  const StepRates rates = solver_->rates(report);
  const double rate = max(rates.stable, rates.accurate);
  return solver_->traits().steps_at_once *
         options_.dt.value_or(min(options_.cfl / rate, options_.max_dt.value_or(infinity)));
}

double StepControl::begin(double time, const Report& report, RankReport& local) {
  const double natural = natural_length(report);
  was_too_long_ = false;
  const double between_samples = options_.end / samples_in_a_run;
  short_length_ = jump_share * min(natural, between_samples);
  least_length_ = min(short_length_, 1e-13 * max(time, between_samples));
  for (ForcingMonitor& monitor : monitors_) local.watch([&] { monitor.begin(time); });

  sizes_.include(solver_->extents(report));
  sizes_.each_number([&](const std::string& name, double& number) {
    if (!recalled_.empty() && recalled_.contains("size." + name))
      number = recalled_["size." + name];
  });
  recalled_.clear();
  Accuracy accuracy = sizes_.accuracy(options_.tolerance);
  accuracy.short_step = short_length_;
  solver_->hold_to(accuracy, report);
  if (options_.dt) return natural;

  // Given data may be rough, and an explicit step follows even their finest part.
  const double first = is_implicit() ? 0.5 / solver_->diffusion_rate(report) : infinity;
  return rounded(min(min(natural, max(forcing_length_, least_length_)),
                     max(error_length_.value_or(first), shortest_at(time))));
}

double StepControl::rounded(double length) const {
  return is_implicit() && length != options_.max_dt ? on_ladder(length) : length;
}

VariableSizes StepControl::sizes_after(const Step& step, const Report& report) const {
  VariableSizes sizes = sizes_;
  sizes.include(solver_->extents(report), min(fading_power * step.dt / step.to, 0.5));
  return sizes;
}

void StepControl::watch(const Step& step, RankReport& local) {
  for (ForcingMonitor& monitor : monitors_) {
    local.watch([&] { monitor.measure(step, step.dt <= short_length_, local); });
  }
}

double StepControl::forcing_error(const Report& report) const {
  double most = 0;
  for (const ForcingMonitor& monitor : monitors_) most = max(most, monitor.error(report));
  return most;
}

std::optional<double> StepControl::retake(const Step& step, const Report& before,
                                          const Report& report) {
  if (options_.dt) return std::nullopt;
  if (forcing_error(report) > 1 && step.dt > 1.01 * least_length_) {
    return max(factor_for(forcing_error(report)) * step.dt, least_length_);
  }
  if (report.failed()) return std::nullopt;

  // Waves alone speed up only as a discontinuity breaks up, and then it is enough to stay stable.
  const double most_cfl = max(rate_growth * options_.cfl, is_driven() ? 0 : options_.limit.cfl);
  const StepRates rates = solver_->rates(report);
  const double rate = max(rates.stable, 0.5 * rates.accurate);
  if (step.dt / solver_->traits().steps_at_once * rate > most_cfl)
    return max(natural_length(report), step.dt / greatest_change);
  const double error =
      solver_->error(report, sizes_after(step, report).accuracy(options_.tolerance));
  if (error > 1 && step.dt > 1.1 * shortest_at(step.from)) {
    was_too_long_ = true;
    return max(rounded(max(factor_for_cubic(error), 0.1) * step.dt), shortest_at(step.from));
  }
  if (solver_->overshoot(before, report) != nullptr && step.dt > natural_length(before) / 12)
    return 0.5 * step.dt;
  return std::nullopt;
}

/// A step that the user fixed, or knowingly made unstable, keeps its size. The waves of a driven
/// flow may be no guide at all to its step, so that is halved further.
bool StepControl::may_halve(const Step& step, int halvings) const {
  if (options_.dt || options_.cfl > options_.limit.cfl) return false;
  return (solver_->traits().can_repair && halvings < 11) ||
         (is_driven() && halvings < 100 && step.dt > 1e-6 * step.from);
}

void StepControl::follow_error(const Step& step, const Report& report) {
  const double error = solver_->error(report, sizes_.accuracy(options_.tolerance));
  const double allowed = error > 0 ? factor_for_cubic(error) * step.dt : unlimited;
  // A step that an output time has cut short says nothing against a longer one.
  const double longest = max(greatest_change * step.dt, error_length_.value_or(0));
  error_length_ = error > 0 || is_implicit() ? min(allowed, longest) : unlimited;

  // A step that is still free to grow does not show what the way in use allows. One that had to be
  // retaken does, though its own error may be slight, as it is just short of a switch.
  const double length = was_too_long_ ? step.dt : min(allowed, natural_length(report));
  if (!solver_->traits().has_split_choice || length > 1.2 * step.dt) return;
  const double otherwise = min(min(forcing_length_, options_.max_dt.value_or(infinity)),
                               options_.cfl / solver_->rates(report).without_source);
  if (split_choice_.reconsider(step.to, length, otherwise))
    solver_->split_sources(split_choice_.splits());
}

void StepControl::accept(const Step& step, const Report& report) {
  sizes_ = sizes_after(step, report);
  follow_error(step, report);
  if (monitors_.empty()) return;
  forcing_length_ = factor_for(forcing_error(report)) * step.dt;
  unresolved_ = nullptr;
  for (ForcingMonitor& monitor : monitors_) {
    monitor.accept(step, report);
    if (monitor.jumped(report) || monitor.error(report) > 1) unresolved_ = &monitor;
  }
  unresolved_steps_ = unresolved_ != nullptr ? unresolved_steps_ + 1 : 0;
}

const std::string* StepControl::outrun_by() const {
  return unresolved_steps_ >= 32 ? &unresolved_->name() : nullptr;
}

}  // namespace slipline
