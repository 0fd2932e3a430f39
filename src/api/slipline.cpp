#include <slipline/slipline.hpp>

#include "case/shipped.hpp"
#include "core/error.hpp"
#include "core/libraries.hpp"
#include "core/petsc.hpp"
#include "run/run_case.hpp"
#include "run/time_loop.hpp"

namespace slipline {
namespace {

Communicator ranks_of(MPI_Comm comm) {
  if (PetscInitializeCalled == PETSC_FALSE) {
    throw bad_input("PETSc is not initialised; make a slipline::Runtime first");
  }
  if (comm == MPI_COMM_NULL) throw bad_input("the communicator is MPI_COMM_NULL");
  return Communicator(comm);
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
  const Communicator ranks = ranks_of(comm);
  return Case(load_case(ranks, find_case(ranks, file), overrides));
}

Case Case::parse(MPI_Comm comm, std::string_view text, const Names& overrides) {
  return Case(parse_case(ranks_of(comm), text, "case.toml", overrides));
}

const std::string& Case::resolved() const {
  return problem_->resolved;
}

const Names& Case::notices() const {
  return problem_->notices;
}

Status run(MPI_Comm comm, const Case& setup, const RunOptions& options) {
  return run_case(ranks_of(comm), *setup.problem_, options);
}

Simulation::Simulation(MPI_Comm comm, const Case& setup)
    : loop_(std::make_unique<TimeLoop>(ranks_of(comm), *setup.problem_)) {}

Simulation::~Simulation() = default;

void Simulation::attach(Observer observer) {
  loop_->attach(std::make_unique<Callback>([this, call = std::move(observer)] { call(*this); }));
}

void Simulation::step() {
  loop_->observed_step();
}

Status Simulation::run() {
  return loop_->run();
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
  Block block{cells.begin, {}};
  for (int i = cells.begin; i <= cells.end; ++i) {
    block.faces.push_back(loop_->grid().mesh()[axis].face(i));
  }
  return block;
}

std::vector<double> Simulation::field(std::string_view name) const {
  Names known = loop_->problem().entry.all_fields();
  for (const auto& defined : loop_->problem().output.defined) known.push_back(defined.first);
  if (!contains(known, std::string(name))) {
    throw bad_input("there is no field '{}' (one of: {})", name, join(known));
  }
  return loop_->field(name);
}

double Simulation::measure(std::string_view name) const {
  const Names known = names_of(loop_->problem().measures);
  const auto found = std::ranges::find(known, name);
  if (found == known.end()) throw bad_input("the case has no [measure.{}]", name);
  return *(loop_->frame().measures().begin() + (found - known.begin()));
}

}  // namespace slipline
