#include "physics/typed/law_program.hpp"

namespace slipline {
namespace {

/// `Formula` takes the batch of each operand that it needs, as `operand(k)`.
template <class Formula>
LawProgram::Loop loop_of(Formula /*formula*/) {
  return
      [](const double* a, const double* b, const double* c, const double* d, double* out, int n) {
        const std::array runs{a, b, c, d};
#pragma GCC unroll 4
        for (int i = 0; i < n; i += lanes)
          store(out + i, Formula{}([&](std::size_t k) { return load(runs[k] + i); }));
      };
}

bool is_cheap(Op op) {
  return op == Op::add || op == Op::subtract || op == Op::multiply;
}

/// Calls `make` with the function object of an operation that is_cheap.
template <class Make>
LawProgram::Loop with_cheap(Op op, Make make) {
  return op == Op::add        ? make(std::plus())
         : op == Op::subtract ? make(std::minus())
                              : make(std::multiplies());
}

/// Null if the operation has no loop of its own.
LawProgram::Loop plain_loop(Op op) {
  if (is_cheap(op))
    return with_cheap(
        op, []<class F>(F) { return loop_of([](auto at) { return F{}(at(0), at(1)); }); });
  switch (op) {
    case Op::divide:
      return loop_of([](auto at) { return at(0) / at(1); });
    case Op::sqrt:
      return loop_of([](auto at) { return sqrt(at(0)); });
    case Op::negate:
      return loop_of([](auto at) { return -1.0 * at(0); });
    case Op::abs:
      return loop_of([](auto at) { return select(at(0) >= Batch(0.0), at(0), -at(0)); });
    case Op::minimum:
      return loop_of([](auto at) { return select(at(1) < at(0), at(1), at(0)); });
    case Op::maximum:
      return loop_of([](auto at) { return select(at(0) < at(1), at(1), at(0)); });
    case Op::choose:
      return loop_of([](auto at) { return select(at(0) == Batch(0.0), at(2), at(1)); });
    default:
      return nullptr;
  }
}

/// The loop of `outer`, where either operand or both may be an operation too.
LawProgram::Loop nested_loop(Op outer, std::optional<Op> left, std::optional<Op> right) {
  return with_cheap(outer, [=]<class F>(F) {
    if (!right)
      return with_cheap(left.value(), []<class L>(L) {
        return loop_of([](auto at) { return F{}(L{}(at(0), at(1)), at(2)); });
      });
    return with_cheap(*right, [=]<class R>(R) {
      if (!left) return loop_of([](auto at) { return F{}(at(0), R{}(at(1), at(2))); });
      return with_cheap(*left, []<class L>(L) {
        return loop_of([](auto at) { return F{}(L{}(at(0), at(1)), R{}(at(2), at(3))); });
      });
    });
  });
}

bool reads_state(const Instruction& instruction) {
  return (instruction.reads & reads_fields) != 0;
}

}  // namespace

LawProgram::LawProgram(const Program& program, int variables, const double& time)
    : point_(program),
      variables_(static_cast<std::size_t>(variables) + 1),
      time_(&time),
      results_(program.results),
      runs_(static_cast<std::size_t>(program.size())) {
  std::vector<int> readers(runs_.size());
  for (const int result : results_)
    readers[result] += 2;  // so that none is a part of another's loop
  for (int value = 0; value < program.size(); ++value) {
    for (const int operand : program[value].operands) ++readers[operand];
  }
  std::vector<bool> is_inner(runs_.size());
  std::vector<int> computed;
  for (int value = program.size(); value-- > 0;) {
    if (!reads_state(program[value]) || is_inner[value]) continue;
    if (program[value].op == Op::variable) {
      inputs_.emplace_back(value, static_cast<int>(program[value].number));
      continue;
    }
    steps_.insert(steps_.begin(), plan(program, value, readers, is_inner));
    computed.insert(computed.begin(), value);
  }
  place(computed);

  const std::vector<int> uniform =
      program.outermost([&](int value) { return !reads_state(program[value]); });
  uniform_ = RowProgram(program.part(uniform));
  uniform_runs_ = RowBuffer(static_cast<int>(uniform.size()), chunk);
  int k = 0;
  for (const int value : uniform) runs_[value] = uniform_runs_[0][k++];
}

LawProgram::Step LawProgram::plan(const Program& program, int value,
                                  const std::vector<int>& readers, std::vector<bool>& is_inner) {
  const Instruction& own = program[value];
  Step step{.loop = plain_loop(own.op)};
  std::vector<std::optional<Op>> inner;
  for (const int operand : own.operands) {
    const Instruction& part = program[operand];
    is_inner[operand] =
        is_cheap(own.op) && is_cheap(part.op) && reads_state(part) && readers[operand] == 1;
    inner.push_back(is_inner[operand] ? std::optional(part.op) : std::nullopt);
    for (const int each : is_inner[operand] ? part.operands : std::vector{operand})
      step.operands.push_back(each);
  }
  if (step.operands.size() > own.operands.size())
    step.loop = nested_loop(own.op, inner[0], inner[1]);
  std::ranges::copy(step.operands, step.first_operands.begin());
  if (step.loop != nullptr) return step;

  Program alone;
  Instruction call = own;
  for (std::size_t k = 0; k < call.operands.size(); ++k)
    call.operands[k] = alone.variable(k, program[own.operands[k]].reads | reads_t);
  alone.results = {alone.add(call)};
  step.other = std::make_shared<RowProgram>(alone);
  return step;
}

void LawProgram::place(const std::vector<int>& values) {
  std::vector<int> readers(runs_.size());
  for (const int result : results_) ++readers[result];
  for (const Step& step : steps_) {
    for (const int operand : step.operands) ++readers[operand];
  }
  storage_ = RowBuffer(static_cast<int>(steps_.size()), chunk);
  std::vector<double*> unused;
  for (int k = static_cast<int>(steps_.size()); k-- > 0;) unused.push_back(storage_[0][k]);
  std::vector<double*> held(runs_.size());
  auto value = values.begin();
  for (Step& step : steps_) {
    runs_[*value] = held[*value] = step.out = unused.back();
    unused.pop_back();
    ++value;
    for (const int operand : step.operands) {
      if (--readers[operand] == 0 && held[operand] != nullptr) unused.push_back(held[operand]);
    }
  }
}

void LawProgram::renew_uniform() {
  variables_.back().constant = uniform_time_ = *time_;
  uniform_.run(variables_, chunk, uniform_runs_[0]);
}

[[gnu::noinline]] void LawProgram::run(ConstRow states, int n) {
  if (uniform_time_ != *time_) renew_uniform();
  for (const auto& [value, variable] : inputs_) runs_[value] = states[variable];
  for (const Step& step : steps_) {
    const auto& [a, b, c, d] = step.first_operands;
    if (step.loop != nullptr) {
      step.loop(runs_[a], runs_[b], runs_[c], runs_[d], step.out, n);
    } else {
      const std::array<Coefficient, 3> given{{{runs_[a]}, {runs_[b]}, {runs_[c]}}};
      step.other->run(given, n, {step.out, 0});
    }
  }
}

std::vector<double> LawProgram::at(const double* state) {
  for (std::size_t v = 0; v + 1 < variables_.size(); ++v) variables_[v].constant = state[v];
  variables_.back().constant = *time_;
  std::vector<double> values(results_.size());
  point_.run(variables_, 1, {values.data(), 1});
  return values;
}

}  // namespace slipline
