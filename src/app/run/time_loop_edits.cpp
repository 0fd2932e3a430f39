// What a program may change in a TimeLoop between two steps: fields and parameters.
#include "app/run/parameters.hpp"
#include "app/run/time_loop.hpp"
#include "base/error.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {

void TimeLoop::note_edit() {
  measured_.reset();
  ++frame_.edits;
  frame_.change_rate = infinity;
  frame_.is_last = frame_.time >= problem_.time.end;
}

void TimeLoop::assign(std::vector<NewValues> changes) {
  Names names;
  for (auto& [variable, values] : changes) {
    names.push_back(
        field_names(problem_.system->variables()).at(static_cast<std::size_t>(variable)));
    if (working_grid_->edges() == grid_->edges()) continue;
    std::vector<double> moved(working_grid_->cells());
    Handover(*grid_, *working_grid_)(values, moved);
    values = std::move(moved);
  }
  integrator_->replace([&](Field& state) {
    solver_->assign(state, frame_.time, changes);
    frame_.report = examine(state, join(names, " and "));
  });
  control_->start_again();
  note_edit();
}

void TimeLoop::set_parameters(const ParameterValues& changes) {
  const Communicator& comm = grid_->comm();
  ParameterValues values = problem_.parameters;
  Names known;
  for (const auto& parameter : values) known.push_back(parameter.first);
  Names assignments;
  for (const auto& [name, value] : changes)
    assignments.push_back(fmt::format("{} = {}", name, value));
  const std::string own = join(assignments);
  const std::string roots = comm.from_root([&] { return std::string(own); });
  comm.agree([&] {
    if (own != roots) throw bad_input("rank 0 sets {}, and rank {} {}", roots, comm.rank(), own);
    for (const auto& [name, value] : changes) {
      if (!values.contains(name)) {
        throw bad_input("the case has no parameters.{}{}", name, suggestion(name, known));
      }
      if (!std::isfinite(value)) throw bad_input("parameters.{}: {} is not finite", name, value);
      values[name] = value;
    }
  });
  if (values == problem_.parameters) return;

  const Profile::Scope timed(profile_, Phase::setup);
  const auto refusal = [&](const Error& error) {
    return bad_input("cannot set {}: {}", own, error.what());
  };
  std::optional<Problem> changed;
  try {
    changed = with_parameters(comm, problem_, values);
  } catch (const Error& error) {
    throw refusal(error);
  }
  const Problem before = problem_;
  const std::vector<Body> bodies =
      before.mesh.cuts ? before.mesh.cuts->bodies() : std::vector<Body>();
  const Names columns = names_of(reductions_.columns());
  const StepControl::Memory memory = control_memory();
  const NamedArrays of_solver = solver_->memory();
  const Field state = std::move(integrator_->state());
  std::deque<Integrator::Level> levels = std::move(integrator_->history());
  const std::optional<TimeAverage::Sums> sums =
      average_ ? std::optional(std::move(average_->sums())) : std::nullopt;

  const auto go_on_with = [&](const Problem& problem, const std::vector<Body>& its_bodies) {
    control_.reset();
    steadiness_.reset();
    average_.reset();
    measures_.reset();
    solver_.reset();
    reductions_.drop_from(first_of_solver_);
    problem_ = problem;
    problem_.mesh = before.mesh;  // whose cut cells the grids share
    if (problem_.mesh.cuts) problem_.mesh.cuts->bodies() = its_bodies;
    make_parts({});
    if (solver_->traits().state_size != state.variables() ||
        names_of(reductions_.columns()) != columns)
      throw bad_input("in mid-run, a parameter cannot change the terms that the equations have");
    integrator_->state() = state;
    solver_->restore(integrator_->state(), of_solver);
    if (sums) average_->sums() = *sums;
    make_control(memory, "the present state");
    measured_.reset();
  };
  try {
    go_on_with(*changed, changed->mesh.cuts ? changed->mesh.cuts->bodies() : bodies);
  } catch (const Error& error) {
    go_on_with(before, bodies);
    integrator_->history() = std::move(levels);
    throw refusal(error);
  }
  note_edit();
}

}  // namespace slipline
