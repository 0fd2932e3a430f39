// What a TimeLoop gives to its observers: fields, measures, checkpoints and averages.
#include "app/run/resume.hpp"
#include "app/run/time_loop.hpp"
#include "base/flush_to_zero.hpp"
#include "io/output/snapshots.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {
namespace {

void read_solid_shares(const Grid& grid, std::span<double> values) {
  auto value = values.begin();
  for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
    for (int i = grid.block().x.begin; i < grid.block().x.end; ++i)
      *value++ = 1 - grid.mesh().cuts->fluid({i, j});
  }
}

}  // namespace

void TimeLoop::hand_over(std::span<double> values,
                         const std::function<void(std::span<double>)>& fill) {
  if (working_grid_->edges() == grid_->edges()) return fill(values);
  std::vector<double> own(working_grid_->cells());
  fill(own);
  Handover(*working_grid_, *grid_)(own, values);
}

void TimeLoop::read(std::string_view name, std::span<double> values) {
  if (is_solid_share(name)) return read_solid_shares(*grid_, values);
  const std::string text(name);
  const bool is_named =
      problem_.output.defined.contains(name) || contains(problem_.entry.all_fields(), name);
  FormulaReader reader(
      *working_grid_, *solver_,
      {is_named ? problem_.output.formula_of(text) : problem_.compile({text, "the field"})});
  hand_over(values, [&](std::span<double> own) {
    reader.read_all(integrator_->state(), frame_.time, own);
  });
}

std::vector<double> TimeLoop::field(std::string_view name) const {
  std::vector<double> values(grid_->cells());
  frame_.read(name, values);
  return values;
}

/// A step with no row in the history has not taken its measures. If an observer asks for them, they
/// cost a reduction of their own.
std::vector<double> TimeLoop::measures() {
  if (!measures_) return {};
  if (!measured_) {
    const FlushToZero as_in_a_step;
    Report local = reductions_.blank();
    measures_->take(integrator_->state(), frame_.time, local);
    measured_ = reductions_.combine(local);
  }
  return measures_->values(*measured_);
}

void TimeLoop::write_snapshot(const std::filesystem::path& file, Names fields) const {
  if (fields.empty()) fields = problem_.output.fields;
  if (fields.empty()) {
    fields = problem_.entry.fields;
    if (problem_.mesh.cuts) fields.emplace_back("solid");
  }
  slipline::write_snapshot(*grid_, file, frame_, fields, problem_.resolved, {},
                           problem_.output.precision, frame_.surfaces());
}

void TimeLoop::write_checkpoint(const std::filesystem::path& file) {
  slipline::write_checkpoint(*working_grid_, file, identity_of(problem_, initial_digest_), frame_,
                             profile_, *integrator_, control_memory(), solver_->memory(),
                             average_ && !average_->is_spoilt() ? &average_->sums() : nullptr);
}

void TimeLoop::write_average(const std::filesystem::path& file) {
  if (!average_ || average_->is_spoilt() || frame_.time <= average_->sums().from) return;
  const Names& names = problem_.output.averaged;
  Frame means = frame_;
  means.read = [&](std::string_view name, std::span<double> values) {
    if (is_solid_share(name)) return read_solid_shares(*grid_, values);
    const std::size_t k = position_of(names, name);
    hand_over(values, [&](std::span<double> own) {
      average_->read(integrator_->state(), frame_.time, k, own);
    });
  };
  slipline::write_snapshot(*grid_, file, means, names, problem_.resolved,
                           {{"average_from", average_->sums().from}});
}

}  // namespace slipline
