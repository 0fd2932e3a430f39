#include "expr/program.hpp"

#include <bit>

namespace slipline {
namespace {

/// Visits each value that the `wanted` ones need, the last first. What a value needs in turn counts
/// only if `look_inside(value)`.
template <class LookInside>
void walk_back(const Program& program, const std::vector<int>& wanted, LookInside look_inside) {
  std::vector<char> needed(static_cast<std::size_t>(program.size()));
  for (const int value : wanted) needed[value] = 1;
  for (int value = program.size(); value-- > 0;) {
    if (needed[value] == 0 || !look_inside(value)) continue;
    for (const int operand : program[value].operands) needed[operand] = 1;
  }
}

}  // namespace

int Program::variable(std::size_t index, Reads reads) {
  return add({Op::variable, {}, static_cast<double>(index), nullptr, reads});
}

int Program::add(Instruction instruction) {
  if (instruction.op != Op::variable) instruction.reads = 0;
  for (const int operand : instruction.operands) instruction.reads |= (*this)[operand].reads;
  const auto [entry, is_new] =
      known_.try_emplace({instruction.op, instruction.operands,
                          std::bit_cast<std::uint64_t>(instruction.number), instruction.function},
                         size());
  if (is_new) instructions_.push_back(std::move(instruction));
  return entry->second;
}

int Program::add_departure(int sum, double weight, int value, int base) {
  if (value == base) return sum;
  return add(Op::add,
             {sum, add(Op::multiply, {constant(weight), add(Op::subtract, {value, base})})});
}

int Program::call(std::string_view function, int argument) {
  return add({Op::call, {argument}, 0, &entry_named(function_table(), function)});
}

std::vector<int> Program::include(const Program& other, const std::vector<int>& wanted,
                                  const StandIn& stand_in) {
  std::map<int, std::optional<int>> copies;
  walk_back(other, wanted, [&](int value) {
    return !(copies[value] = stand_in ? stand_in(value) : std::nullopt);
  });
  const auto copies_of = [&](std::vector<int> values) {
    for (int& value : values) value = copies.at(value).value_or(0);
    return values;
  };
  for (auto& [value, copy] : copies) {
    if (copy) continue;
    Instruction instruction = other[value];
    instruction.operands = copies_of(instruction.operands);
    copy = add(std::move(instruction));
  }
  return copies_of(wanted);
}

Reads Program::reads() const {
  Reads all = 0;
  for (const int value : results) all |= (*this)[value].reads;
  return all;
}

std::vector<int> Program::outermost(const std::function<bool(int)>& chosen) const {
  std::vector<int> found;
  walk_back(*this, results, [&](int value) {
    if (!chosen(value)) return true;
    found.insert(found.begin(), value);
    return false;
  });
  return found;
}

Program Program::part(const std::vector<int>& values) const {
  Program program;
  program.results = program.include(*this, values);
  return program;
}

}  // namespace slipline
