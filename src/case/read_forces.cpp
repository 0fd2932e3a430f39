// What a case adds to its law: scalars, a velocity that varies, sources and diffusion.
#include "case/readers.hpp"
#include "methods/methods.hpp"

namespace slipline {
namespace {

/// The expressions `prefix` + name + `suffix` that are given and not a plain 0. `names` are those
/// of the variables from `first` on.
VariableFormula read_variables(const Settings& settings, const std::string& prefix,
                               const Names& names, const char* suffix, int first,
                               const Names& fields) {
  std::vector<Expression> expressions;
  std::vector<int> variables;
  int variable = first;
  for (const std::string& name : names) {
    const std::string path = prefix + name + suffix;
    if (settings.has(path) && trim(settings.expression(path).text) != "0") {
      expressions.push_back(settings.expression(path));
      variables.push_back(variable);
    }
    ++variable;
  }
  return {compile_cells(settings.definitions(), expressions, fields), variables};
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
  const std::string path = "equations.velocity";
  if (!settings.has(path)) return;
  const std::vector<Value>& items = settings.value(path).items;
  const PerAxis<Expression> parts{Expression::from(items[0], path),
                                  Expression::from(items[1], path)};
  CellFormula velocity = compile_cells(settings.definitions(), {parts.x, parts.y});
  if (velocity.program.reads() != 0) {
    problem.forces.velocity = std::move(velocity);
    return;
  }
  const std::vector<double> constant = settings.reals(path);
  problem.equations.velocity = {constant[0], constant[1]};
}

void read_forces(const Settings& settings, Problem& problem) {
  Forces& forces = problem.forces;
  const Family family = problem.entry.family;
  forces.viscosity = problem.equations.viscosity;
  forces.gravity = problem.equations.gravity;
  forces.feedback = family == Family::projection  ? Feedback::by_advection
                    : family == Family::vorticity ? Feedback::by_vorticity
                                                  : Feedback::none;
  forces.are_split = method_entry(problem.scheme.method).is_one_step();
  forces.is_third_order = problem.time.integrator == "ssprk3";

  Names fields = field_names(problem.system->variables());
  forces.diffusivity = read_variables(settings, "scalars.", problem.scalars, ".diffusivity",
                                      problem.system->flow().size(), fields);
  if (family == Family::vorticity) fields.insert(fields.end(), {"u", "v"});
  forces.source = read_variables(settings, "source.", problem.entry.sources, "", 0, fields);
  if (problem.sampling == Sampling::average) {
    forces.source.formula = forces.source.formula.averaged(problem.mesh.dimensions);
  }
}

}  // namespace slipline
