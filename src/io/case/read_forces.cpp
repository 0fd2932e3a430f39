// What a case adds to its law: scalars, a velocity that varies, sources, diffusion and gravity.
#include <algorithm>

#include "io/case/readers.hpp"
#include "numerics/methods/methods.hpp"

namespace slipline {
namespace {

/// Those that are given and not a plain 0. `names` are those of the variables.
VariableFormula read_sources(const Settings& settings, const Names& names, const Names& fields) {
  std::vector<Expression> expressions;
  std::vector<int> variables;
  int variable = 0;
  for (const std::string& name : names) {
    const std::string path = "source." + name;
    if (settings.has(path) && trim(settings.expression(path).text) != "0") {
      expressions.push_back(settings.expression(path));
      variables.push_back(variable);
    }
    ++variable;
  }
  return {compile_cells(settings.definitions(), expressions, fields), variables};
}

/// If both are constant, it also sets `constant`.
CellFormula read_pair(const Settings& settings, const std::string& path,
                      PerAxis<double>& constant) {
  const std::vector<Value>& items = settings.value(path).items;
  CellFormula pair = compile_cells(
      settings.definitions(), {read_expression(items[0], path), read_expression(items[1], path)});
  if (pair.program.reads() == 0) {
    const std::vector<double> values = settings.reals(path);
    constant = {values[0], values[1]};
  }
  return pair;
}

double at_least_zero(const Settings& settings, const std::string& path) {
  const double value = settings.real(path);
  if (value < 0) throw settings.error(path, fmt::format("must be at least 0, not {}", value));
  return value;
}

/// For a gas, as a kinematic one.
void read_viscosity(const Settings& settings, Problem& problem) {
  const bool is_dynamic = settings.has("equations.dynamic_viscosity");
  const std::string path = is_dynamic ? "equations.dynamic_viscosity" : "equations.viscosity";
  if (!settings.has(path)) return;
  const bool is_gas = problem.system->has_density();
  CellFormula formula;
  if (is_gas)
    formula = compile_cells(settings.definitions(), {settings.expression(path)},
                            field_names(problem.system->variables()));
  if (formula.program.reads() == 0) {
    const double value = at_least_zero(settings, path);
    if (value == 0) return;
    (is_dynamic ? problem.equations.dynamic_viscosity : problem.equations.viscosity) = value;
    for (int v = 0; !is_gas && v < problem.system->flow().size(); ++v)
      problem.forces.constant_diffusion.push_back({v, value});
  }
  if (is_dynamic) {
    if (!contains(formula.fields, "rho")) formula.fields.emplace_back("rho");
    const auto field =
        static_cast<std::size_t>(std::ranges::find(formula.fields, "rho") - formula.fields.begin());
    Program& program = formula.program;
    program.results = {program.add(
        Op::divide,
        {program.results[0], program.variable(CellFormula::first_field + field, reads_fields)})};
  }
  problem.forces.gas_viscosity = std::move(formula);
}

/// In a gas the density weighs every diffusivity, so none is constant.
void read_diffusivities(const Settings& settings, Problem& problem, const Names& fields) {
  Forces& forces = problem.forces;
  std::vector<Expression> varying;
  int variable = problem.system->flow().size() - 1;
  for (const std::string& name : problem.scalars) {
    ++variable;
    const std::string path = "scalars." + name + ".diffusivity";
    const Expression given = settings.expression(path);
    if (trim(given.text) == "0") continue;
    if (problem.system->has_density() ||
        compile_cells(settings.definitions(), {given}, fields).program.reads() != 0) {
      varying.push_back(given);
      forces.diffusivity.variables.push_back(variable);
      if (problem.time.diffusion == Stepping::explicitly) continue;
      problem.notices.emplace_back(
          settings.error(path, "is not constant, so it stays explicit, and limits the step")
              .what());
    } else if (const double value = at_least_zero(settings, path); value > 0) {
      forces.constant_diffusion.push_back({variable, value});
    }
  }
  forces.diffusivity.formula = compile_cells(settings.definitions(), varying, fields);

  if (forces.constant_diffusion.empty()) problem.time.diffusion = Stepping::explicitly;
  forces.is_implicit = problem.time.diffusion == Stepping::implicitly;
}

void read_gravity(const Settings& settings, Problem& problem) {
  const std::string path = "equations.gravity";
  if (!settings.has(path)) return;
  PerAxis<double>& constant = problem.equations.gravity;
  CellFormula gravity = read_pair(settings, path, constant);
  if (gravity.is_unsteady())
    throw settings.error(path, "may not depend on t; write such a force in [source]");
  if (gravity.program.reads() != 0 || constant.x != 0 || constant.y != 0)
    problem.forces.gravity = std::move(gravity);
}

bool has_type(const Side& side, std::initializer_list<BoundaryType> types) {
  return std::ranges::any_of(
      side, [&](const Segment& segment) { return std::ranges::count(types, segment.type) > 0; });
}

void notice_unbalanced_sides(const Settings& settings, Problem& problem) {
  const BodyForces& body = problem.forces.body;
  for (const Axis axis : both_axes) {
    for (const bool upper : {false, true}) {
      if (!body.balanced[axis]) continue;
      const Side& side = problem.sides[axis].at(upper ? 1 : 0);
      const bool is_mirrored = body.mirrored[axis].at(upper ? 1 : 0);
      const char* why =
          !is_mirrored && has_type(side, {BoundaryType::outflow})
              ? "an outflow side does not hold a gas up against gravity; a diode does"
          : is_mirrored && has_type(side, {BoundaryType::prescribed, BoundaryType::outlet})
              ? "beside a wall, a prescribed segment or an outlet balances gravity only to first "
                "order"
              : nullptr;
      if (why != nullptr)
        problem.notices.emplace_back(settings.error(side_key(axis, upper), why).what());
    }
  }
}

}  // namespace

Names read_scalars(const Settings& settings, const Value& document, const Names& names) {
  if (names.empty() || settings.has("scalars." + names.front() + ".diffusivity")) return names;
  throw bad_input(
      "{}: scalars.{}: only a gas or an incompressible flow carries scalars, and equations.system "
      "is {}",
      document.find("scalars")->items.front().origin, names.front(),
      settings.text("equations.system"));
}

void read_velocity(const Settings& settings, Problem& problem) {
  if (!settings.has("equations.velocity")) return;
  CellFormula velocity = read_pair(settings, "equations.velocity", problem.equations.velocity);
  if (velocity.program.reads() != 0) problem.forces.velocity = std::move(velocity);
}

void read_forces(const Settings& settings, Problem& problem) {
  Forces& forces = problem.forces;
  const Family family = problem.entry.family;
  read_viscosity(settings, problem);
  read_gravity(settings, problem);
  const Equations& equations = problem.equations;
  forces.prandtl = equations.prandtl;
  forces.body.gas = equations.system == "isothermal" ? GasLaw{true, 1, equations.sound_speed}
                                                     : GasLaw{false, equations.gamma, 0};
  forces.feedback = family == Family::projection  ? Feedback::by_advection
                    : family == Family::vorticity ? Feedback::by_vorticity
                                                  : Feedback::none;
  forces.are_split = method_entry(problem.scheme.method).is_one_step();
  forces.is_third_order = problem.time.integrator == "ssprk3";

  Names fields = field_names(problem.system->variables());
  read_diffusivities(settings, problem, fields);
  if (family == Family::vorticity) fields.insert(fields.end(), {"u", "v"});
  forces.source = read_sources(settings, problem.entry.sources, fields);
  if (problem.sampling == Sampling::average) {
    forces.source.formula = forces.source.formula.averaged(problem.mesh.dimensions);
  }
}

/// Gravity is balanced along an axis where the gas can rest: on a side, or in a well of its own.
/// Elsewhere the plain force is better, since it makes free fall exact.
void settle_body_forces(const Settings& settings, Problem& problem) {
  const CellFormula& gravity = problem.forces.gravity;
  BodyForces& body = problem.forces.body;
  body.axisymmetric = problem.mesh.axisymmetric;
  for (const Axis axis : both_axes) {
    bool can_rest = false;
    for (const std::size_t end : {0U, 1U}) {
      const Side& side = problem.sides[axis].at(end);
      const bool holds_up =
          has_type(side, {BoundaryType::wall, BoundaryType::no_slip, BoundaryType::diode});
      body.mirrored[axis].at(end) = holds_up || has_type(side, {BoundaryType::inlet});
      can_rest = can_rest || holds_up;
    }
    if (!gravity || problem.sides[axis].front().empty()) continue;
    const Instruction& component = gravity.program[gravity.program.results[index(axis)]];
    const bool is_zero = component.op == Op::constant && component.number == 0;
    body.balanced[axis] =
        !is_zero && (can_rest || (component.reads & (axis == Axis::x ? reads_x : reads_y)) != 0);
  }

  notice_unbalanced_sides(settings, problem);

  const std::string& method = problem.scheme.method;
  if (!contains({"muscl", "kappa", "hancock"}, method)) {
    if (body.axisymmetric) {
      throw settings.error("scheme.method", method +
                                                " is not supported with equations.geometry = "
                                                "axisymmetric; muscl, kappa and hancock are");
    }
    if (body.has_balance()) {
      problem.notices.emplace_back(
          settings
              .error("scheme.method", method + " does not keep an atmosphere at rest under "
                                               "gravity; muscl, kappa and hancock do")
              .what());
    }
    body.balanced = {false, false};
  }
  if (body.axisymmetric && problem.forces.gas_viscosity) {
    throw settings.error("equations.geometry",
                         "axisymmetric is not supported with viscosity; planar is");
  }
  if (body.has_balance()) body.work = work_of(gravity);
  problem.scheme.body = body;
}

}  // namespace slipline
