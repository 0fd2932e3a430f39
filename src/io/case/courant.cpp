// The CFL number of a case, against the stability limit of its scheme.
#include "io/case/readers.hpp"
#include "numerics/methods/methods.hpp"

namespace slipline {

void settle_cfl(Settings& settings, bool has_bodies, Problem& problem) {
  TimeOptions& time = problem.time;
  const GasRows* gas = problem.system->gas();
  const bool has_gamma = problem.entry.has(Feature::temperature);
  const Discretisation discretisation{
      problem.scheme, integrator_entry(time.integrator), read_dimensions(settings),
      problem.system->flow().size() - 2 * problem.system->materials(),
      has_gamma ? gas->cp() / gas->cv() : 1};
  time.limit = {method_entry(problem.scheme.method).stable_cfl(discretisation),
                problem.scheme.method};
  if (settings.has("time.integrator")) time.limit.scheme += " with " + time.integrator;
  // The cells along a body are limited by the sum of the two directions.
  const double beside_a_body = method_entry(problem.scheme.method).cfl_by_direction ? 0.45 : 0.9;
  if (has_bodies && problem.entry.has(Feature::conservation_law) && time.limit.cfl > beside_a_body)
    time.limit = {beside_a_body, time.limit.scheme + " beside a body"};
  if (discretisation.amplifies_smooth_waves()) {
    problem.notices.push_back(settings.notice(
        "time.integrator",
        fmt::format(
            "{} makes the smooth waves of this scheme grow at any step; use ssprk3",
            discretisation.integrator.is_forward_euler() ? "forward Euler" : time.integrator)));
  }
  if (discretisation.piles_up_peaks()) {
    problem.notices.push_back(settings.notice(
        "scheme.limiter", "in 2D, nt is unstable with superbee at any step; use mc"));
  }
  if (!settings.has("time.cfl")) return;

  const auto excess = [&] {
    return fmt::format("{} is {}", time.cfl, time.limit.describe_excess());
  };
  const auto overridden = [&](const char* path) {
    return settings.has(path) && settings.value(path).origin == override_origin;
  };
  const bool of_another_scheme = settings.is_written("time.cfl") && !overridden("time.cfl") &&
                                 (overridden("scheme.method") || overridden("time.integrator"));
  const std::string dropped = of_another_scheme && time.cfl > time.limit.cfl ? excess() : "";
  if (!dropped.empty()) {
    problem.notices.push_back(settings.notice("time.cfl", dropped));
    settings.forget("time.cfl");
    time.cfl = settings.real("time.cfl");
  }
  // The declared default suits a method's usual options, and some others lower the limit to it.
  if (!settings.is_written("time.cfl") && time.cfl > 0.95 * time.limit.cfl) {
    time.cfl = std::floor(800 * time.limit.cfl) / 1000;
    if (time.cfl == 0) time.cfl = 0.8 * time.limit.cfl;
    settings.replace("time.cfl", Value::of(time.cfl));
  }
  if (!dropped.empty()) problem.notices.back() += fmt::format("; using {}", time.cfl);
  if (time.cfl > time.limit.cfl) {
    problem.notices.push_back(settings.notice("time.cfl", excess()));
  }
}

}  // namespace slipline
