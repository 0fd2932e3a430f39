#include "physics/sources/source_error.hpp"

namespace slipline {
namespace {

/// What stands for an error that cannot be measured, as past a pole.
constexpr double past_measure = 1e3;

/// The share of a variable's size by which the two methods of a pair may differ in a step. It makes
/// the error of the method that is in use about `tolerance` / 3 in each radian or e-folding.
double allowed_share(int order, double tolerance) {
  return order == 1 ? square(tolerance) : order == 2 ? tolerance * sqrt(tolerance) : tolerance / 4;
}

}  // namespace

SourceError::SourceError(const TermContext& context, SourceRows& source, const Stiffness& stiffness)
    : system_(context.system),
      source_(source),
      stiffness_(stiffness),
      order_(context.stepping.order),
      rows_(system_.size() + 2, context.grid.cells(Axis::x), 4) {
  const Program& program = source.source().formula.program;
  for (int value = 0; value < program.size(); ++value) {
    if (program[value].op != Op::divide) continue;
    const Instruction& divisor = program[program[value].operands.back()];
    has_poles_ = has_poles_ || (divisor.op != Op::variable && (divisor.reads & reads_fields) != 0);
  }
}

bool SourceError::is_negligible(const Report& report, double dt, const Accuracy& accuracy) const {
  const double response = dt * stiffness_.stable_rate(report);
  const double allowed = allowed_share(order_, accuracy.tolerance);
  if (has_poles_ || square(response) * (order_ == 1 ? 1 : response) > allowed / 8) return false;
  for (std::size_t k = 0; k < source_.variables().size(); ++k) {
    const double size = accuracy.least_sizes[static_cast<std::size_t>(source_.variables()[k])];
    if (dt * stiffness_.strongest(report, k) > 3 * accuracy.tolerance * size) return false;
  }
  return true;
}

[[gnu::flatten]] double SourceError::of(ConstRow q, Span cells, TimeInterval step,
                                        const Accuracy& accuracy) {
  const int count = source_.size();
  const int n = cells.n;
  const double dt = step.length;
  const double time = step.from + 0.5 * dt;  // a ForcingMonitor sees to the change with time
  const Row start = rows_[0];
  const Row fields = rows_[1];
  const Row moved = rows_[2];
  const Row sum = rows_[3];
  copy(source_.at(q, cells, time), start, count + 1, n);
  copy(source_.primitive(), fields, system_.size(), n);
  source_.move(q, n, dt, start, moved);
  const ConstRow end = source_.at(moved, cells, time);
  transform(start, end, sum, count, n, std::plus());

  Batch most(0.0);
  const Batch worst(past_measure);
  for_each_batch(n, [&](int i, auto inside) {
    most = select(load(start[count] + i) == inside(load(end[count] + i), load(start[count] + i)),
                  most, worst);
  });
  ConstRow other = start;  // twice this, less `sum`, is the difference of the pair
  if (order_ > 1) {
    source_.move(q, n, 0.25 * dt, sum, moved);
    other = source_.at(moved, cells, time);
  }
  const double scale = dt / (order_ == 1 ? 2 : 3);
  const double share = allowed_share(order_, accuracy.tolerance);
  for (int k = 0; k < count; ++k) {
    const int v = source_.variables()[k];
    const bool may_start = !accuracy.knows_size_of(v) && dt <= accuracy.short_step;
    for_each_batch(n, [&](int i, auto inside) {
      const Batch size = accuracy.size_in(system_, v, fields, i, 0.5 * dt * load(sum[k] + i));
      const Batch noise = 1e-13 * abs(load(q[v] + i)) + tiny;
      Batch error =
          scale * abs(2.0 * load(other[k] + i) - load(sum[k] + i)) / max(share * size, noise);
      if (may_start) error = select(load(start[k] + i) == Batch(0.0), Batch(0.0), error);
      most = max(most, inside(select(error < worst, error, worst), most));
    });
  }
  const double error = max_of_lanes(most);
  return order_ == 1 ? error * sqrt(error) : error;
}

}  // namespace slipline
