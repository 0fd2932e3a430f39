#include "app/run/time_loop.hpp"

#include <algorithm>

#include "app/run/initial_data.hpp"
#include "app/run/initial_file.hpp"
#include "app/run/memory.hpp"
#include "app/run/parameters.hpp"
#include "app/run/resume.hpp"
#include "app/run/slow_flow.hpp"
#include "app/run/solvers.hpp"
#include "base/error.hpp"
#include "base/flush_to_zero.hpp"
#include "io/analysis/surface_reader.hpp"
#include "io/output/checkpoint.hpp"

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
    : problem_(with_parameters_of(comm, std::move(problem), checkpoint)),
      fractions_(problem_),
      drift_(problem_),
      reductions_(comm),
      stop_request_(reductions_.add(Combine::max)),
      checkpoint_request_(reductions_.add(Combine::max)),
      swept_(reductions_.add(Combine::sum)),
      most_swept_(reductions_.add(Combine::max)),
      first_of_solver_(reductions_.next()) {
  const Profile::Scope timed(profile_, Phase::setup);
  check_memory(comm, problem_);
  if (problem_.mesh.cuts)  // a run may change them, and other copies of the problem keep theirs
    problem_.mesh.cuts = std::make_shared<CutMesh>(*problem_.mesh.cuts);
  grid_ = std::make_shared<Grid>(comm, problem_.mesh, reach_of(problem_),
                                 process_grid_of(problem_, comm.size()));
  working_grid_ = grid_;
  during_step(0, 0, [&] { start(checkpoint); });
  if (problem_.balance && comm.size() > 1 && solver_->traits().skips_cells) {
    load_balancer_.emplace(room_to_grow(comm, problem_));
  }
  frame_.read = [this](std::string_view name, std::span<double> values) {
    during_step(frame_.step, frame_.time, [&] { read(name, values); });
  };
  frame_.measures = [this] {
    return during_step(frame_.step, frame_.time, [&] { return measures(); });
  };
  frame_.surfaces = [this] {
    return read_surfaces(*working_grid_, *problem_.system, problem_.sides, problem_.output.surfaces,
                         *solver_, integrator_->state(), frame_.time);
  };
  if (checkpoint.empty()) check_own_expressions();
}

void TimeLoop::make_solver_and_measures(const Names& given) {
  reductions_.reissue_from(first_of_solver_);
  solver_ = make_solver(*working_grid_, problem_, given, reductions_, profile_);
  if (!problem_.measures.empty())
    measures_ =
        std::make_unique<Measures>(*working_grid_, *solver_, problem_.measures, reductions_);
}

void TimeLoop::make_parts(const Names& given) {
  frame_.parameters = problem_.parameters;
  make_solver_and_measures(given);
  integrator_ = std::make_unique<Integrator>(*working_grid_, solver_->traits(), problem_.time);
  if (problem_.time.steady)
    steadiness_ = std::make_unique<Steadiness>(*problem_.system, problem_.time.end, reductions_);
  if (const OutputOptions& output = problem_.output; !output.averaged.empty()) {
    std::vector<CellFormula> fields;
    for (const std::string& name : output.averaged) fields.push_back(output.formula_of(name));
    average_ = std::make_unique<TimeAverage>(*working_grid_, *solver_, fields, output.average_from);
  }
}

void TimeLoop::make_control(const StepControl::Memory& memory, std::string_view origin) {
  control_ = std::make_unique<StepControl>(grid_->comm(), problem_.time, *solver_, reductions_,
                                           frame_.time, memory);
  frame_.report = examine(integrator_->state(), origin);
  if (steadiness_) steadiness_->start(solver_->extents(frame_.report), memory);
}

StepControl::Memory TimeLoop::control_memory() {
  StepControl::Memory memory = control_->memory();
  if (steadiness_) steadiness_->add_to(memory);
  return memory;
}

void TimeLoop::start(const std::filesystem::path& checkpoint) {
  const bool from_file = checkpoint.empty() && !problem_.initial_file.empty();
  const Names given = from_file ? initial_file_fields(grid_->comm(), problem_, frame_.notices)
                                : problem_.initial.names;
  make_parts(given);

  StepControl::Memory memory;
  if (checkpoint.empty()) {
    const CellFunction initial = initial_data(*grid_, problem_, given);
    if (from_file) {
      initial_digest_ = digest_of(*grid_, initial);
      const std::string uncovered = notice_of_uncovered_cells(*grid_, problem_, given);
      if (!uncovered.empty()) frame_.notices.push_back(uncovered);
    }
    solver_->initialize(integrator_->state(), initial);
    frame_.snapshot = static_cast<int>(frame_.outputs++);
  } else {
    memory =
        read_checkpoint(*grid_, checkpoint, identity_to_resume(grid_->comm(), problem_, checkpoint),
                        frame_, profile_, *integrator_);
    const Continued continued = check_same_problem(*grid_, problem_, checkpoint, frame_.notices);
    initial_digest_ = continued.initial_digest;
    if (continued.has_changed) frame_.change_rate = infinity;  // it need no longer be steady
    if (frame_.time > problem_.time.end) {
      throw bad_input("cannot resume from {}: it is at t = {}, and time.end is {}",
                      checkpoint.string(), frame_.time, problem_.time.end);
    }
    solver_->restore(integrator_->state(), read_solver_memory(grid_->comm(), checkpoint));
    if (average_) resume_average(*working_grid_, problem_, checkpoint, frame_, average_->sums());
    frame_.steps_taken = solver_->traits().steps_at_once;
    observed_ = true;
  }
  make_control(memory, "initial");
  notices_ = std::make_unique<StepNotices>(grid_->comm(), problem_.time, solver_, control_);
  frame_.is_last = frame_.time >= problem_.time.end || is_steady();
  drift_.follow(*working_grid_, *solver_, integrator_->state(), frame_);
  speeds_.follow(*working_grid_, integrator_->state(), frame_);
  if (!checkpoint.empty()) return;
  const std::string slow = slow_flow_notice(problem_, reductions_, frame_.report);
  if (!slow.empty()) frame_.notices.push_back(slow);
  fractions_.check(*working_grid_, *solver_, integrator_->state(), "initial");
  fractions_.suggest(*working_grid_, *solver_, integrator_->state(), frame_);
}

Report TimeLoop::examine(Field& state, std::string_view origin) {
  RankReport local(reductions_.blank());
  solver_->measure(state, frame_.time, local);
  Report report = reductions_.combine(local);
  if (report.failed())
    throw bad_input("{}: {}", origin, failure_story(grid_->comm(), local, report));
  if (const std::string overflow = overflow_in(report); !overflow.empty())
    throw bad_input("{}: the values are too large for double precision: {}", origin, overflow);
  return report;
}

/// Evaluates the case's own measures and fields, to fail before the output folder is touched.
void TimeLoop::check_own_expressions() {
  try {
    measures();
    std::vector<double> values;
    for (const std::string& name : problem_.output.fields) {
      if (!problem_.output.defined.contains(name)) continue;
      values.resize(grid_->cells());
      read(name, values);
    }
  } catch (const Error& error) {
    throw bad_input("{}", error.what());
  }
}

std::string TimeLoop::overflow_in(const Report& report) const {
  for (const Reductions::Column& column : reductions_.columns()) {
    if (!std::isfinite(report[column.slot])) return column.name + " is not finite";
  }
  return {};
}

bool TimeLoop::is_measured(const Step& step) const {
  const int steps = solver_->traits().steps_at_once;
  return measures_ && ((frame_.step + steps) % problem_.output.history_every < steps ||
                       step.to >= problem_.time.end);
}

void TimeLoop::attach(std::unique_ptr<Observer> observer, Phase phase) {
  observers_.push_back({std::move(observer), phase});
}

Status TimeLoop::run(double until) {
  const auto must_stop = [&] {
    const std::optional<std::int64_t>& limit = problem_.time.max_steps;
    return frame_.requests.stop || frame_.time >= until || is_same_time(frame_.time, until) ||
           (limit && frame_.step >= *limit);
  };
  frame_.requests = {};
  try {
    observe_start();
    while (!finished() && !must_stop()) observed_step(until);
  } catch (const Error& error) {
    frame_.has_failed = error.status() == ExitStatus::numerical_failure;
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

void TimeLoop::observed_step(double until) {
  observe_start();
  if (finished()) return;
  step(until);
  notify(&Observer::observe);
}

void TimeLoop::step(double until) {
  if (finished()) return;
  const Profile::Scope timed(profile_, Phase::stepping);
  during_step(frame_.step + 1, frame_.time, [this, until] {
    rebalance();
    const FlushToZero no_subnormals;
    try {
      advance(until);
    } catch (const Error&) {
      solver_->end_step(false);
      throw;
    }
  });
}

void TimeLoop::rebalance() {
  if (!load_balancer_ || !load_balancer_->is_due(*working_grid_)) return;
  std::optional<BlockEdges> edges =
      load_balancer_->better_edges(*working_grid_, solver_->swept_cells());
  if (!edges) return;
  const auto before =
      std::exchange(working_grid_, std::make_shared<Grid>(grid_->with_edges(std::move(*edges))));
  const Handover handover(*before, *working_grid_);
  const NamedArrays memory = solver_->memory();
  solver_.reset();  // so that only one is held at a time
  integrator_ = std::make_unique<Integrator>(std::move(*integrator_), handover);
  make_solver_and_measures({});
  solver_->restore(integrator_->state(), memory);
  if (average_) average_ = std::make_unique<TimeAverage>(*average_, handover, *solver_);
  control_->hand_to(*solver_);
}

Report TimeLoop::attempt(const Step& step, bool guard_positivity, RankReport& local) {
  if (!(step.to > step.from)) {
    throw numerical_failure("the time step, {:.3g}, no longer advances time; it is limited by {}",
                            step.dt, notices_->limit_of_step(frame_, integrator_->state()));
  }
  integrator_->attempt(*solver_, step, guard_positivity, local);
  control_->watch(step, local);
  solver_->estimate_error(integrator_->state(), {step.from, step.dt}, frame_.report, local);
  if (is_measured(step)) measures_->take(integrator_->attempted(), step.to, local);
  if (steadiness_) {
    steadiness_->measure(*working_grid_, integrator_->state(), integrator_->attempted(),
                         solver_->step_factors(), local);
  }
  const double swept = cells_in(working_grid_->block()) - local.skipped_cells / local.sweeps;
  local.add(swept_, swept);
  local.add(most_swept_, swept);
  Requests requests;
  for (const Attached& attached : observers_) attached.observer->request(requests);
  local.add(stop_request_, requests.stop ? 1 : 0);
  local.add(checkpoint_request_, requests.checkpoint ? 1 : 0);
  return reductions_.combine(local);
}

/// A step that proves too long is retaken. One that fails in a cell is repaired: taken again with
/// the positivity guard, then at half the size, and so on.
void TimeLoop::advance(double until) {
  const int steps = solver_->traits().steps_at_once;
  const auto next = std::ranges::upper_bound(problem_.output.times, frame_.time);
  const double target = next != problem_.output.times.end() ? *next : problem_.time.end;
  const double stop =
      is_same_time(target, until) ? min(max(target, until), problem_.time.end) : min(target, until);
  const auto plan = [&](double length) { return plan_step(frame_.time, length, stop); };
  measured_.reset();
  RankReport local(reductions_.blank());
  Step step = plan(control_->begin(frame_.time, frame_.report, local));
  notices_->check(frame_, integrator_->state(), step.dt);

  Report report;
  bool guarded = false;
  int halvings = 0;
  int retakes = 0;
  for (;; local = RankReport(reductions_.blank()), solver_->end_step(false)) {
    while (step.to > step.from && !solver_->begin_step({step.from, step.dt}))
      step = plan(0.5 * step.dt);
    report = attempt(step, guarded, local);
    if (report.failed() && !failed_in_a_cell(report)) {
      throw numerical_failure("{}", failure_story(grid_->comm(), local, report));
    }
    if (const std::optional<double> shorter = control_->retake(step, frame_.report, report)) {
      step = plan(*shorter);
      ++retakes;
    } else if (!report.failed() && overflow_in(report).empty()) {
      break;
    } else if (report.failed() && !guarded && solver_->traits().can_repair) {
      guarded = true;
    } else if (report.failed() && control_->may_halve(step, halvings)) {
      step = plan(0.5 * step.dt);
      ++halvings;
    } else {
      throw numerical_failure(
          "{}; the step had a CFL number of {:.3g}: {}",
          report.failed() ? failure_story(grid_->comm(), local, report) : overflow_in(report),
          step.dt / steps * solver_->rates(frame_.report).stable,
          halvings > 0 ? "no smaller one helped, so check the sources and the boundaries there"
                       : fmt::format("try a smaller time.{}, or a more diffusive scheme",
                                     problem_.time.dt ? "dt" : "cfl"));
    }
  }

  if (average_) average_->add(integrator_->state(), step);
  frame_.repairs += halvings + (guarded ? 1 : 0);
  frame_.retakes += retakes;
  if (load_balancer_)
    load_balancer_->count(*working_grid_, {report[swept_], report[most_swept_], local.sweeps});
  conclude(step, report, target);
}

void TimeLoop::conclude(const Step& step, const Report& report, double target) {
  const int steps = solver_->traits().steps_at_once;
  integrator_->accept();
  solver_->end_step(true);
  control_->accept(step, report);
  measured_ = is_measured(step) ? std::optional(report) : std::nullopt;
  if (steadiness_) frame_.change_rate = steadiness_->accept(step, report, solver_->extents(report));
  frame_.swept += steps * report[swept_];
  frame_.occupied += steps * report[most_swept_] * grid_->comm().size();
  frame_.step += steps;
  frame_.steps_taken = steps;
  frame_.time = step.to;
  frame_.dt = step.dt / steps;
  notices_->check_bounds(frame_, report);
  frame_.report = report;
  frame_.requests = {report[stop_request_] > 0, report[checkpoint_request_] > 0};
  frame_.snapshot.reset();
  frame_.is_last = frame_.time >= problem_.time.end || is_steady();
  if (step.to >= target || frame_.is_last) frame_.snapshot = static_cast<int>(frame_.outputs++);
  if (frame_.is_last && steadiness_) notices_->report_steadiness(frame_, is_steady());
  fractions_.follow(*working_grid_, *solver_, integrator_->state(), frame_);
  drift_.follow(*working_grid_, *solver_, integrator_->state(), frame_);
  speeds_.follow(*working_grid_, integrator_->state(), frame_);
  if (is_steady() && average_ && frame_.time <= average_->sums().from) {
    frame_.notices.emplace_back(
        "output.average.from: the run is steady before then, so nothing is averaged");
  }
  notices_->check(frame_, integrator_->state(), step.dt);
}

void TimeLoop::notify(void (Observer::*event)(const Frame&)) {
  for (const Attached& attached : observers_) {
    const Profile::Scope timed(profile_, attached.phase);
    (attached.observer.get()->*event)(frame_);
  }
}

}  // namespace slipline
