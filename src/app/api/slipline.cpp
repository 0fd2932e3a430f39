// The public classes of slipline.hpp, each a thin face on a part of app/run.
#include <slipline/slipline.hpp>

#include "app/run/field_access.hpp"
#include "app/run/run_case.hpp"
#include "app/run/run_output.hpp"
#include "app/run/time_loop.hpp"
#include "base/error.hpp"
#include "base/libraries.hpp"
#include "base/petsc.hpp"
#include "io/case/shipped.hpp"
#include "io/output/stop_request.hpp"
#include "numerics/time/schedule.hpp"

namespace slipline {
namespace {

Communicator checked_communicator(MPI_Comm comm) {
  if (PetscInitializeCalled == PETSC_FALSE) {
    throw bad_input("PETSc is not initialised; make a slipline::Runtime first");
  }
  if (comm == MPI_COMM_NULL) throw bad_input("the communicator is MPI_COMM_NULL");
  return Communicator(comm);
}

std::vector<double> faces_of(const GridAxis& axis, Range cells) {
  std::vector<double> faces;
  for (int i = cells.begin; i <= cells.end; ++i) faces.push_back(axis.face(i));
  return faces;
}

class Callback final : public Observer {
 public:
  explicit Callback(std::function<void()> call) : call_(std::move(call)) {}
  void observe(const Frame& /*frame*/) override { call_(); }

 private:
  std::function<void()> call_;
};

}  // namespace

Runtime::Runtime(std::vector<std::string> petsc_options)
    : libraries_(std::make_unique<Libraries>()) {
  libraries_->start_petsc(std::move(petsc_options));
}

Runtime::~Runtime() = default;

Case::Case(Problem problem) : problem_(std::make_shared<Problem>(std::move(problem))) {}

Case Case::load(MPI_Comm comm, const std::string& file, const Names& overrides) {
  const Communicator ranks = checked_communicator(comm);
  return Case(load_case(ranks, find_case(ranks, file), overrides));
}

Case Case::parse(MPI_Comm comm, std::string_view text, const Names& overrides) {
  return Case(parse_case(checked_communicator(comm), text, "case.toml", overrides));
}

const std::string& Case::name() const {
  return problem_->name;
}

const std::string& Case::resolved() const {
  return problem_->resolved;
}

const Names& Case::notices() const {
  return problem_->notices;
}

Status run(MPI_Comm comm, const Case& setup, const RunOptions& options) {
  return run_case(checked_communicator(comm), *setup.problem_, options);
}

Simulation::Simulation(MPI_Comm comm, const Case& setup)
    : loop_(std::make_unique<TimeLoop>(checked_communicator(comm), *setup.problem_)),
      fields_(std::make_unique<FieldAccess>(*loop_)) {}

Simulation::Simulation(MPI_Comm comm, const Case& setup, RunOptions options) {
  const Communicator ranks = checked_communicator(comm);
  Problem problem = *setup.problem_;
  if (!problem.catalyst.scripts.empty())
    throw bad_input("catalyst.scripts: a Simulation runs none; use the slipline program");
  // The program may change its directory between two steps.
  options.folder = ranks.from_root([&] {
    return std::filesystem::absolute(options.folder.empty()
                                         ? std::filesystem::path("out") / problem.name
                                         : options.folder)
        .string();
  });
  output_ = std::make_unique<RunOutput>(ranks, problem, options);
  ranks.notify({problem.notices.begin() + std::ssize(setup.notices()), problem.notices.end()});
  if (output_->has_finished()) {
    throw bad_input("this case has finished in {}, and left no checkpoint to resume from",
                    output_->path().string());
  }
  loop_ = std::make_unique<TimeLoop>(ranks, std::move(problem), output_->checkpoint());
  fields_ = std::make_unique<FieldAccess>(*loop_);
  output_->attach_to(*loop_);
  if (options.should_stop) stop_when(options.should_stop);
}

Simulation::~Simulation() = default;

Status Simulation::advance(double until) {
  return output_ ? output_->run(*loop_, until).status : loop_->run(until);
}

void Simulation::flush() {
  if (output_) advance(time());
}

void Simulation::save(const std::filesystem::path& file, const Names& fields) const {
  loop_->write_snapshot(loop_->grid().comm().from_root([&] { return file.string(); }), fields);
}

const std::map<std::string, double>& Simulation::parameters() const {
  return loop_->frame().parameters;
}

void Simulation::set_parameter(const std::string& name, double value) {
  loop_->set_parameters({{name, value}});
}

std::map<std::string, std::vector<double>> Simulation::surface(const std::string& name) const {
  const Problem& problem = loop_->problem();
  Names known = problem.names.bodies;
  for (const SidePlace side : problem.output.surfaces) known.push_back(side_name(side));
  if (!contains(known, name)) {
    throw bad_input("'{}' is neither a body nor a side in output.surfaces{}", name,
                    suggestion(name, known));
  }
  std::map<std::string, std::vector<double>> arrays;
  for (auto& [path, values] : loop_->frame().surfaces()) {
    if (path.starts_with(name + "/")) arrays[path.substr(name.size() + 1)] = std::move(values);
  }
  return arrays;
}

void Simulation::attach(Observer observer) {
  loop_->attach(std::make_unique<Callback>([this, call = std::move(observer)] { call(*this); }));
}

void Simulation::step() {
  output_ ? output_->step(*loop_) : loop_->observed_step();
}

Status Simulation::run() {
  return advance(infinity);
}

Status Simulation::run_until(double time) {
  const Communicator& comm = loop_->grid().comm();
  const double latest = comm.reduce(time, MPI_MAX);
  const double end = loop_->problem().time.end;
  comm.agree([&] {
    const auto is_ordered = [](double a, double b) { return a <= b || is_same_time(a, b); };
    if (!is_ordered(this->time(), time) || !is_ordered(time, end)) {
      throw bad_input("cannot run until t = {}: that must lie between now, {}, and time.end, {}",
                      time, this->time(), end);
    }
    if (time != latest)
      throw bad_input("one rank runs until t = {}, and another until {}", time, latest);
  });
  return advance(time);
}

void Simulation::stop_when(std::function<bool()> should_stop) {
  loop_->attach(std::make_unique<StopRequest>(std::move(should_stop)));
}

bool Simulation::finished() const {
  return loop_->finished();
}

double Simulation::time() const {
  return loop_->frame().time;
}

std::int64_t Simulation::steps() const {
  return loop_->frame().step;
}

const Names& Simulation::notices() const {
  return loop_->frame().notices;
}

Simulation::Block Simulation::block(Axis axis) const {
  const Range cells = loop_->grid().block()[axis];
  return {cells.begin, faces_of(loop_->grid().mesh()[axis], cells)};
}

std::vector<double> Simulation::faces(Axis axis) const {
  const GridAxis& whole = loop_->grid().mesh()[axis];
  return faces_of(whole, {0, whole.cells()});
}

Names Simulation::fields() const {
  return fields_->readable();
}

std::vector<double> Simulation::field(std::string_view name) const {
  return fields_->get(name);
}

std::vector<double> Simulation::gather(std::string_view name) const {
  return fields_->gather(name);
}

void Simulation::set_field(std::string_view name, std::span<const double> values) {
  fields_->set(name, values);
}

double Simulation::measure(std::string_view name) const {
  const Names known = names_of(loop_->problem().measures);
  const auto found = std::ranges::find(known, name);
  if (found != known.end()) return *(loop_->frame().measures().begin() + (found - known.begin()));
  const auto& columns = loop_->reductions().columns();
  if (const auto* column = find_named(columns, name)) return loop_->frame().report[column->slot];
  throw bad_input("the case has no [measure.{}], and the other columns of its history are {}", name,
                  join(names_of(columns)));
}

}  // namespace slipline
