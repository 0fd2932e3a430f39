#include "run/time_loop.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/flush_to_zero.hpp"
#include "run/initial_file.hpp"
#include "run/memory.hpp"
#include "run/resume.hpp"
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

TimeLoop::TimeLoop(const Communicator& comm, Problem problem,
                   const std::filesystem::path& checkpoint)
    : problem_(std::move(problem)),
      reductions_(comm),
      stop_request_(reductions_.add(Combine::max)),
      checkpoint_request_(reductions_.add(Combine::max)) {
  const Profile::Scope timed(profile_, Phase::setup);
  check_memory(comm, problem_);
  grid_ = std::make_unique<Grid>(comm, problem_.mesh, reach_of(problem_), problem_.ranks);
  during_step(0, 0, [&] { start(checkpoint); });
  frame_.read = [this](std::string_view name, std::span<double> values) {
    during_step(frame_.step, frame_.time,
                [&] { solver_->read(integrator_->state(), frame_.time, name, values); });
  };
}

void TimeLoop::start(const std::filesystem::path& checkpoint) {
  const bool from_file = checkpoint.empty() && !problem_.initial_file.empty();
  const Names given =
      from_file ? initial_file_fields(grid_->comm(), problem_) : problem_.initial.names;
  solver_ = make_solver(*grid_, problem_, given, reductions_, profile_);
  integrator_ = std::make_unique<Integrator>(*grid_, *solver_, problem_.time.integrator);
  if (checkpoint.empty()) {
    solver_->initialize(integrator_->state(), initial_data(*grid_, problem_, given));
    frame_.snapshot = static_cast<int>(frame_.outputs++);
  } else {
    read_checkpoint(*grid_, checkpoint, identity_of(problem_), frame_, profile_, *integrator_);
    if (frame_.time > problem_.time.end) {
      throw bad_input("cannot resume from {}: it is at t = {}, and time.end is {}",
                      checkpoint.string(), frame_.time, problem_.time.end);
    }
    solver_->restore(integrator_->state());
    observed_ = true;
  }
  RankReport local(reductions_.blank());
  solver_->measure(integrator_->state(), frame_.time, local);
  frame_.report = reductions_.combine(local);
  if (frame_.report.failed())
    throw bad_input("initial: {}", failure_story(grid_->comm(), local, frame_.report));
}

void TimeLoop::write_checkpoint(const std::filesystem::path& file) {
  slipline::write_checkpoint(*grid_, file, identity_of(problem_), frame_, profile_, *integrator_);
}

void TimeLoop::attach(std::unique_ptr<Observer> observer, Phase phase) {
  observers_.push_back({std::move(observer), phase});
}

Status TimeLoop::run() {
  const auto must_stop = [&] {
    const std::optional<std::int64_t>& limit = problem_.time.max_steps;
    return frame_.requests.stop || (limit && frame_.step >= *limit);
  };
  frame_.requests = {};
  try {
    observe_start();
    while (!finished() && !must_stop()) observed_step();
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

void TimeLoop::observe_start() {
  if (!std::exchange(observed_, true)) notify(&Observer::observe);
}

void TimeLoop::observed_step() {
  observe_start();
  if (finished()) return;
  step();
  notify(&Observer::observe);
}

void TimeLoop::step() {
  if (finished()) return;
  const Profile::Scope timed(profile_, Phase::stepping);
  const FlushToZero no_subnormals;
  during_step(frame_.step + 1, frame_.time, [this] { advance(); });
}

/// A step that fails in a cell is taken again with caution, and then at half the size, and so on.
/// A step that the user fixed, or knowingly made unstable, keeps its size.
void TimeLoop::advance() {
  const TimeOptions& options = problem_.time;
  const int most_repairs = !solver_->can_repair()                        ? 0
                           : options.dt || options.above_stability_limit ? 1
                                                                         : 12;
  const int steps = solver_->steps_at_once();
  const double rate = solver_->rate(frame_.report);
  const double target = *std::ranges::upper_bound(problem_.output.times, frame_.time);
  Step step = plan_step(frame_.time, steps * options.dt.value_or(options.cfl / rate), target);
  Report report;
  for (int repairs = 0;; ++repairs) {
    if (repairs > 1) step = plan_step(frame_.time, 0.5 * step.dt, target);
    if (!(step.to > step.from)) {
      throw numerical_failure("the time step, {:.3g}, no longer advances time", step.dt);
    }
    RankReport local(reductions_.blank());
    integrator_->attempt(step, repairs > 0, local);
    Requests requests;
    for (const Attached& attached : observers_) attached.observer->request(requests);
    local.add(stop_request_, requests.stop ? 1 : 0);
    local.add(checkpoint_request_, requests.checkpoint ? 1 : 0);
    report = reductions_.combine(local);
    if (!report.failed()) {
      frame_.repairs += repairs;
      break;
    }
    if (!failed_in_a_cell(report))
      throw numerical_failure("{}", failure_story(grid_->comm(), local, report));
    if (repairs < most_repairs) continue;
    throw numerical_failure(
        "{}; the step had a CFL number of {:.3g}: {}", failure_story(grid_->comm(), local, report),
        step.dt / steps * rate,
        repairs > 1 ? "no smaller one helped, so check the sources and the boundaries there"
                    : fmt::format("try a smaller time.{}, or a more diffusive scheme",
                                  options.dt ? "dt" : "cfl"));
  }
  integrator_->accept();
  frame_.step += steps;
  frame_.steps_taken = steps;
  frame_.time = step.to;
  frame_.dt = step.dt / steps;
  frame_.report = report;
  frame_.requests = {report[stop_request_] > 0, report[checkpoint_request_] > 0};
  frame_.snapshot.reset();
  if (step.to == target) frame_.snapshot = static_cast<int>(frame_.outputs++);
}

std::vector<double> TimeLoop::field(std::string_view name) const {
  std::vector<double> values(grid_->cells());
  frame_.read(name, values);
  return values;
}

void TimeLoop::notify(void (Observer::*event)(const Frame&)) {
  for (const Attached& attached : observers_) {
    const Profile::Scope timed(profile_, attached.phase);
    (attached.observer.get()->*event)(frame_);
  }
}

}  // namespace slipline
