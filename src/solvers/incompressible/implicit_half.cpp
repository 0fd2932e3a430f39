// The implicit half of a stage of an IncompressibleSolver: its sources, its passes and its error.
#include <numbers>

#include "mesh/diffusion_operator.hpp"
#include "solvers/incompressible/incompressible_solver.hpp"

namespace slipline {
namespace {

/// Diffusion is fast once its slowest mode loses this share in a step.
constexpr double fast_decay = 0.05;

/// Whether `test` holds for the given data of a term that has sources.
template <class Test>
bool any_source(const Physics& physics, Test test) {
  return std::ranges::any_of(physics.terms, [&](const TermModel& term) {
    return !term.driven.empty() &&
           std::ranges::any_of(term.given, test, &TermModel::Given::formula);
  });
}

}  // namespace

/// Fast diffusion is in balance with its source. The explicit half has the source of a step ago, so
/// the result would lag by as much. A source that changes with time thus joins the implicit half as
/// soon as any mode is fast. One that follows the fields needs more passes there, so it waits until
/// all are, and until then the estimate of the error sees the lag.
void IncompressibleSolver::begin_implicit_half(const Stage& stage) {
  const Mesh& mesh = grid_.mesh();
  const auto sees_state = [](const CellFormula& formula) { return !formula.fields.empty(); };
  const bool follows_fields = any_source(physics_, sees_state);
  const double fastest = stage.dt * diffusion_rate_;
  const double slowest = fastest / diffusive_rate_on(mesh) *
                         square(std::numbers::pi / min(mesh.x.length(), mesh.y.length()));
  has_implicit_sources_ =
      terms_.have_stage_sources() &&
      ((fastest > 0.5 && any_source(physics_, std::mem_fn(&CellFormula::is_unsteady))) ||
       (slowest > fast_decay && follows_fields));
  guesses_fields_ = (has_implicit_sources_ && follows_fields) ||
                    sees_state(physics_.diffusivities.varying.formula) ||
                    physics_.diffusivities.varying_viscosity;
  // The rate of a viscosity that varies is that of twice its greatest value.
  const double viscosity = physics_.diffusivities.varying_viscosity
                               ? 0.5 * diffusion_rate_ / diffusive_rate_on(mesh)
                               : physics_.diffusivities.of(0);
  passes_.value().begin(stage, guesses_fields_, stage.dt * wave_rate_, viscosity);
  if (!guesses_fields_) return;

  guess_ = stage.start();
  const Range columns = grid_.with_ghosts(Axis::x);
  const Range rows = grid_.with_ghosts(Axis::y);
  for (int j = rows.begin; stage.implicit.guess != 0 && j < rows.end; ++j) {
    const Row row = guess_[j] + columns.begin;
    transform(row, stage.in[j] + columns.begin, row, state_size(), columns.size(),
              [share = stage.implicit.guess](const Batch& from, const Batch& towards) {
                return from + share * (towards - from);
              });
  }
}

void IncompressibleSolver::solve_implicit(const Stage& stage) {
  if (!implicit_) return;
  const bool has_own_guess = guesses_fields_ && is_first_pass();
  if (has_own_guess) carried_boundaries_.fill(guess_);
  const Field& guess = has_own_guess ? guess_ : stage.out;
  if (passes_) passes_->note_guess(guess, acting(stage));
  if (has_implicit_diffusion_) find_diffusivities(guess, stage.out_time);

  if (has_implicit_sources_) {
    find_sources(guess, stage.out_time, Sources::implicit_half, *report_);
    if (gains_.variables() == 0) gains_ = Field(grid_, carried_.size());
  }
  const ImplicitDiffusion::Push push = before_diffusion(stage, acts_implicitly(0));
  for (int j = 0; has_implicit_sources_ && j < height(); ++j) {
    const ConstRow rates = sources_.value()[j];
    transform(rates, rates, gains_[j], carried_.size(), width(),
              [dt = stage.implicit.share * stage.dt](const Batch& rate, const Batch& /*same*/) {
                return dt * rate;
              });
  }
  if (acts_implicitly(0)) balance_forces_in(gains_, stage.implicit.share * stage.dt);
  implicit_->diffuse(stage, {is_first_pass(), has_implicit_sources_ ? &gains_ : nullptr, push});
}

bool IncompressibleSolver::needs_another_pass(const Stage& stage, RankReport& report) {
  if (!passes_) return false;
  if (!passes_->revise(stage.out, terms_.accuracy())) {
    report.add(unsettled_, passes_->gave_up() ? 1 : 0);
    return false;
  }
  complete_state(stage.out);
  complete_guess(stage.out);
  return true;
}

/// A step whose passes did not settle counts as twice too long.
double IncompressibleSolver::error(const Report& report, const Accuracy& accuracy) const {
  if (!implicit_error_) return terms_.error(report);
  return max(max(terms_.error(report), 8 * report[unsettled_]),
             implicit_error_->of(report, diffusion_rate(report), extents(report), accuracy));
}

}  // namespace slipline
