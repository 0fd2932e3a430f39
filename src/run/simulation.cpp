#include "run/simulation.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/flush_to_zero.hpp"
#include "run/memory.hpp"
#include "run/solvers.hpp"

namespace slipline {
namespace {

/// Runs `work`, and puts the step and the time in front of a numerical failure from it.
template <class Work>
auto during_step(std::int64_t step, double time, Work work) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.status() != ExitStatus::numerical_failure) throw;
    throw numerical_failure("step {}, t = {:.6g}: {}", step, time, error.what());
  }
}

}  // namespace

Simulation::Simulation(const Communicator& comm, Case problem)
    : problem_(std::move(problem)), reduce_(comm) {
  const Profile::Scope timed(profile_, Phase::setup);
  check_memory(comm, problem_);
  grid_ = std::make_unique<Grid>(comm, problem_.mesh, reach_of(problem_), problem_.ranks);
  solver_ = make_solver(*grid_, problem_, profile_);
  integrator_ = std::make_unique<Integrator>(*grid_, *solver_, problem_.time.integrator);
  during_step(0, 0, [&] {
    solver_->initialize(integrator_->state(), sample_fields(problem_, problem_.initial, 0));
  });

  LocalSurvey local;
  solver_->survey(integrator_->state(), 0, local);
  frame_.survey = reduce_(local);
  if (frame_.survey.failed()) throw bad_input("initial: {}", first_failure(local, frame_.survey));
  frame_.snapshot = 0;
  frame_.read = [this](std::string_view name, std::span<double> values) {
    during_step(frame_.step, frame_.time,
                [&] { solver_->read(integrator_->state(), frame_.time, name, values); });
  };
}

void Simulation::attach(std::unique_ptr<Observer> observer, Phase phase) {
  observers_.push_back({std::move(observer), phase});
}

Status Simulation::run() {
  const auto must_stop = [&] {
    const std::optional<std::int64_t>& limit = problem_.time.max_steps;
    return frame_.survey.stop || (limit && frame_.step >= *limit);
  };
  try {
    notify(&Observer::observe);
    while (!finished() && !must_stop()) {
      step();
      notify(&Observer::observe);
    }
  } catch (const Error&) {
    for (const Attached& attached : observers_) {
      try {
        attached.observer->finish(frame_);
      } catch (const Error&) {
        // The first failure is the one to report.
      }
    }
    throw;
  }
  notify(&Observer::finish);
  return finished() ? Status::finished : Status::stopped;
}

void Simulation::step() {
  const Profile::Scope timed(profile_, Phase::stepping);
  const FlushToZero no_subnormals;
  during_step(frame_.step + 1, frame_.time, [this] { advance(); });
}

void Simulation::advance() {
  const TimeOptions& options = problem_.time;
  const double rate = solver_->rate(frame_.survey);
  const double target = problem_.output.times.at(next_output_);
  const int steps = solver_->steps_at_once();
  const Step step = plan_step(frame_.time, steps * options.dt.value_or(options.cfl / rate), target);
  if (!(step.to > step.from)) {
    throw numerical_failure("the time step, {:.3g}, no longer advances time", step.dt);
  }

  LocalSurvey local = integrator_->attempt(step);
  local.stop = std::ranges::any_of(
      observers_, [](const Attached& attached) { return attached.observer->wants_stop(); });
  const Survey survey = reduce_(local);
  if (survey.failed()) {
    const std::string advice = fmt::format(
        "; the step had a CFL number of {:.3g}: try a smaller time.{}, or a more diffusive scheme",
        step.dt / steps * rate, options.dt ? "dt" : "cfl");
    throw numerical_failure("{}{}", first_failure(local, survey),
                            survey.failed_in_a_cell() ? advice : "");
  }
  integrator_->accept();
  frame_.step += steps;
  frame_.time = step.to;
  frame_.dt = step.dt / steps;
  frame_.survey = survey;
  frame_.snapshot.reset();
  if (step.to == target) frame_.snapshot = static_cast<int>(next_output_++);
}

std::vector<double> Simulation::field(std::string_view name) const {
  std::vector<double> values(grid_->cells());
  frame_.read(name, values);
  return values;
}

void Simulation::notify(void (Observer::*event)(const Frame&)) {
  for (const Attached& attached : observers_) {
    const Profile::Scope timed(profile_, attached.phase);
    (attached.observer.get()->*event)(frame_);
  }
}

std::string Simulation::first_failure(const LocalSurvey& local, const Survey& global) const {
  const Communicator& comm = grid_->comm();
  const bool mine = local.first_failure == global.first_failure;
  std::string story = local.failure;
  comm.broadcast(story, static_cast<int>(comm.reduce(mine ? comm.rank() : comm.size(), MPI_MIN)));
  return story;
}

}  // namespace slipline
