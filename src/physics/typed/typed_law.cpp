#include "physics/typed/typed_law.hpp"

#include "base/error.hpp"
#include "physics/typed/speed_bounds.hpp"

namespace slipline {
namespace {

/// Speeds between two states are searched for only if at most this many variables are coupled.
constexpr int most_searched_variables = 2;

bool is_of_the_place(const Instruction& instruction) {
  return instruction.reads != 0 && (instruction.reads & (reads_t | reads_fields)) == 0;
}

bool has_a_jump(const Program& program) {
  for (int value = 0; value < program.size(); ++value) {
    const Instruction& own = program[value];
    const bool is_step = own.op == Op::floor || (own.op >= Op::less && own.op <= Op::choose) ||
                         (own.op == Op::call && contains({"rint", "random"}, own.function->name));
    if (is_step && own.reads != 0) return true;
  }
  return false;
}

/// Adds `own`, with cheaper operations where there are some. Quotients that `share_divisor` take
/// one division between them.
int add_cheaply(Program& program, const Instruction& own, bool share_divisor) {
  if (own.op == Op::divide && (share_divisor || program[own.operands[1]].reads == 0)) {
    const int inverse = program.add(Op::divide, {program.constant(1), own.operands[1]});
    return own.operands[0] == program.constant(1)
               ? inverse
               : program.add(Op::multiply, {own.operands[0], inverse});
  }
  if (own.op == Op::power && own.operands[1] == program.constant(2))
    return program.add(Op::multiply, {own.operands[0], own.operands[0]});
  if (own.op != Op::multiply || own.operands[0] <= own.operands[1]) return program.add(own);
  return program.add(Op::multiply,
                     {own.operands[1], own.operands[0]});  // so that a*b and b*a are one value
}

/// The expressions of `law`, in the variables of its Programs. `parts` become the coefficients.
Program in_state_variables(const TypedLaw& law, const std::vector<int>& parts) {
  const Program& typed = law.as_typed.program;
  std::vector<int> quotients(static_cast<std::size_t>(typed.size()));
  for (int value = 0; value < typed.size(); ++value) {
    if (typed[value].op == Op::divide) ++quotients[typed[value].operands[1]];
  }
  const std::size_t variables = law.text.variables.size();
  Program program;
  std::vector<int> copies(quotients.size());
  for (int value = 0; value < typed.size(); ++value) {
    Instruction own = typed[value];
    if (is_of_the_place(own)) {
      const auto part = std::ranges::find(parts, value);
      if (part != parts.end())
        copies[value] = program.variable(variables + static_cast<std::size_t>(part - parts.begin()),
                                         reads_fields);
    } else if (own.op == Op::variable && own.reads == reads_t) {
      copies[value] = program.variable(variables + parts.size(), reads_t);
    } else if (own.op == Op::variable) {
      const std::string& name =
          law.as_typed.fields[static_cast<std::size_t>(own.number) - CellFormula::first_field];
      copies[value] = program.variable(position_of(law.text.variables, name), reads_fields);
    } else {
      const bool share_divisor = own.op == Op::divide && quotients[own.operands[1]] > 1;
      for (int& operand : own.operands) operand = copies[operand];
      copies[value] = add_cheaply(program, own, share_divisor);
    }
  }
  for (const int result : typed.results) program.results.push_back(copies[result]);
  return program;
}

/// The same results, with the signs moved into sums and differences. Derivatives have many
/// negations.
Program with_fewer_negations(const Program& given) {
  struct Signed {
    int value;
    bool is_negated = false;
  };
  Program program;
  const auto plain = [&](Signed own) {
    return own.is_negated ? program.add(Op::negate, {own.value}) : own.value;
  };
  std::vector<Signed> copies;
  for (int value = 0; value < given.size(); ++value) {
    Instruction own = given[value];
    const Signed a = own.operands.empty() ? Signed{} : copies[own.operands.front()];
    const Signed b = own.operands.empty() ? Signed{} : copies[own.operands.back()];
    const bool differ = a.is_negated != b.is_negated;
    if (own.op == Op::negate) {
      copies.push_back({a.value, !a.is_negated});
    } else if (own.op == Op::multiply || own.op == Op::divide) {
      copies.push_back({program.add(own.op, {a.value, b.value}), differ});
    } else if (own.op == Op::add || own.op == Op::subtract) {
      copies.push_back(
          {program.add(differ == (own.op == Op::add) ? Op::subtract : Op::add, {a.value, b.value}),
           a.is_negated});
    } else {
      for (int& operand : own.operands) operand = plain(copies[operand]);
      copies.push_back({program.add(own)});
    }
  }
  std::vector<int> results;
  for (const int result : given.results) results.push_back(plain(copies[result]));
  return program.part(results);
}

/// Whether each of the `fluxes` is a polynomial of at most second degree in the first `variables`.
bool is_quadratic(const Program& fluxes, int variables) {
  constexpr int higher = 3;
  std::vector<int> degrees;
  for (int value = 0; value < fluxes.size(); ++value) {
    const Instruction& own = fluxes[value];
    int greatest = 0;
    int sum = 0;
    for (const int operand : own.operands) {
      greatest = std::max(greatest, degrees[operand]);
      sum += degrees[operand];
    }
    const bool keeps_degree = own.op == Op::add || own.op == Op::subtract || own.op == Op::negate ||
                              (own.op == Op::divide && degrees[own.operands[1]] == 0);
    degrees.push_back(own.op == Op::variable   ? static_cast<int>(own.number < variables)
                      : own.op == Op::multiply ? std::min(sum, higher)
                      : keeps_degree           ? greatest
                                               : higher * static_cast<int>(greatest > 0));
  }
  return std::ranges::all_of(fluxes.results, [&](int value) { return degrees[value] < higher; });
}

void find_coefficients(const std::vector<int>& parts, TypedLaw& law) {
  const std::size_t room = max_variables - law.text.variables.size();
  if (parts.size() > room) {
    throw bad_input(
        "{}: the law has {} different parts that depend on the place alone, and there is room for "
        "{}",
        law.text.fluxes.x.front().label, parts.size(), room);
  }
  law.coefficients.program = law.as_typed.program.part(parts);
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (has_a_jump(law.as_typed.program.part({parts[k]})))
      law.jumping.push_back(law.size() + static_cast<int>(k));
  }
}

}  // namespace

std::shared_ptr<const TypedLaw> compile_law(const Definitions& definitions, LawText text) {
  TypedLaw law;
  law.text = std::move(text);
  std::vector<Expression> all;
  for (const std::vector<Expression>* list :
       {&law.text.fluxes.x, &law.text.speeds.x, &law.text.fluxes.y, &law.text.speeds.y,
        &law.text.positives})
    all.insert(all.end(), list->begin(), list->end());
  law.as_typed = compile_cells(definitions, all, law.text.variables);
  const Program& typed = law.as_typed.program;
  const std::vector<int> parts =
      typed.outermost([&](int value) { return is_of_the_place(typed[value]); });
  find_coefficients(parts, law);

  Program program = in_state_variables(law, parts);
  auto next_list = [next = program.results.begin()](const std::vector<Expression>& list) mutable {
    const auto first = std::exchange(next, next + std::ssize(list));
    return std::vector<int>(first, next);
  };
  std::vector<int> measured;
  for (const Axis axis : both_axes) {
    std::vector<int> fluxes = next_list(law.text.fluxes[axis]);
    fluxes.resize(law.text.variables.size(), program.constant(0));
    const std::vector<int> given = next_list(law.text.speeds[axis]);
    const FluxJacobian jacobian(program, fluxes);
    const std::array<int, 2> speeds =
        given.empty() ? jacobian.add_bounds(program) : add_extremes(program, given);

    TypedLaw::Direction& own = law.along[axis];
    own.flux = program.part(fluxes);
    own.speeds = program.part({speeds[0], speeds[1]});
    own.jacobian = program.part(jacobian.entries(program));
    fluxes.insert(fluxes.end(), speeds.begin(), speeds.end());
    own.waves = with_fewer_negations(program.part(fluxes));
    measured.insert(measured.end(), speeds.begin(), speeds.end());
    const int coupled = given.empty() ? jacobian.largest_block() : law.size();
    if (coupled <= most_searched_variables && !is_quadratic(own.flux, law.size()))
      law.has_speeds_between = true;
  }
  const std::vector<int> positives = next_list(law.text.positives);
  law.positives = program.part(positives);
  measured.insert(measured.end(), positives.begin(), positives.end());
  law.measures = with_fewer_negations(program.part(measured));
  return std::make_shared<const TypedLaw>(std::move(law));
}

}  // namespace slipline
