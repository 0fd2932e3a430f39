#include "time/integrator.hpp"

#include "core/text.hpp"

namespace slipline {

const std::vector<IntegratorEntry>& integrator_table() {
  static const std::vector<IntegratorEntry> table{
      {"ssprk2", "second-order SSP Runge-Kutta, two stages", {1, 0.5}},
      {"ssprk3", "third-order SSP Runge-Kutta, three stages", {1, 0.25, 2.0 / 3}},
      {"euler", "forward Euler, first order", {1}},
  };
  return table;
}

Integrator::Integrator(const Grid& grid, Solver& solver, std::string_view method)
    : solver_(solver),
      method_(*find_named(integrator_table(), method)),
      state_(grid, solver.state_size()),
      next_(grid, solver.state_size()) {}

LocalSurvey Integrator::attempt(const Step& step) {
  LocalSurvey survey;
  double time = step.from;
  double fraction = 0;  // of the step, that the latest stage stands for
  for (const double& weight : method_.weights) {
    const bool first = &weight == &method_.weights.front();
    const bool last = &weight == &method_.weights.back();
    fraction = weight * (fraction + 1);
    const double out_time = last || fraction == 1 ? step.to : step.from + fraction * step.dt;
    ++survey.stages;
    solver_.apply({first ? state_ : next_, first ? nullptr : &state_, next_, weight, step.dt, time,
                   out_time, last},
                  survey);
    time = out_time;
  }
  return survey;
}

void Integrator::accept() {
  std::swap(state_, next_);
}

}  // namespace slipline
