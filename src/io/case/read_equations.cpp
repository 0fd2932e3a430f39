// From `[equations]`, `[gases]` and `[scalars]` to the System of a case.

#include "expr/point_function.hpp"
#include "io/case/readers.hpp"
#include "physics/laws/with_scalars.hpp"
#include "physics/materials/gases.hpp"

#include <slipline/detail/positivity.hpp>
#include "base/golden.hpp"

namespace slipline {

namespace {

void refuse_table(const Value& document, const Problem& problem, const char* table,
                  const Names& names, Feature feature, const char* who) {
  if (names.empty() || system_entry(problem.equations.system).has(feature)) return;
  throw bad_input("{}: {}.{}: only {}, and equations.system is {}",
                  document.find(table)->items.front().origin, table, names.front(), who,
                  problem.equations.system);
}

void read_parameters(const Settings& settings, Problem& problem) {
  Equations& equations = problem.equations;
  Physics& physics = problem.physics;
  // Every checkpoint has these two, whatever its system.
  physics.identity = {{"equations.gamma", 1.4}, {"equations.sound_speed", "not set"}};
  for (const Parameter& parameter : system_entry(equations.system).parameters) {
    const std::string path = "equations." + parameter.name;
    if (parameter.kind == Parameter::Kind::expression &&
        system_entry(equations.system).has(Feature::bed))
      continue;  // as in read_water
    if (parameter.kind == Parameter::Kind::expression &&
        compile_cells(settings.definitions(), {settings.expression(path)}).program.reads() != 0) {
      equations.varying_sound_speed = settings.expression(path).text;
      continue;
    }
    const double value = equations.parameters[parameter.name] =
        settings.has(path) ? settings.real(path) : 0;
    if (parameter.kind == Parameter::Kind::expression && !parameter.bounds.admit(value))
      throw settings.error(path,
                           fmt::format("must be {}, not {}", parameter.bounds.describe(), value));
    if (!parameter.may_change) physics.identity[path] = value;
    if (value == 0 && !parameter.default_in_words.empty()) physics.identity[path] = "not set";
  }

  Names described;
  for (const std::string& name : problem.names.gases) {
    const Material& gas = equations.gases.emplace_back(settings.gas(name));
    described.push_back(fmt::format("{} (gamma {}, stiffness {})", name, gas.gamma, gas.stiffness));
  }
  physics.identity["gases"] = described.empty() ? "not set" : join(described);
}

/// Throws an Error unless the volume fractions and the pressure of `w` are physical.
void check_materials(const System& system, const Mesh& mesh, const std::string& origin, Point place,
                     const double* w) {
  double sum = 0;
  Names names;
  for (int k = 0; k < system.materials(); ++k) {
    const double fraction = w[GasRows::fraction(k)];
    names.emplace_back(system.variables()[GasRows::fraction(k)].primitive);
    if (!(fraction >= -0.1 * fraction_rounding && fraction <= 1 + 0.1 * fraction_rounding)) {
      throw bad_input(
          "{}: {} is a volume fraction, so it must lie between 0 and 1, and is {:.12g} in {}",
          origin, names.back(), fraction, mesh.describe_cell_at(place));
    }
    sum += fraction;
  }
  if (sum > 1 + 0.1 * fraction_rounding) {
    throw bad_input("{}: the volume fractions {} add up to {:.12g}, which is more than 1, in {}",
                    origin, list_in_words(names), sum, mesh.describe_cell_at(place));
  }
  const double least = 0 - system.gas()->stiffness(w);
  if (!(w[GasRows::energy] > least)) {
    throw bad_input("{}: p must be above {:.6g}, which is minus the stiffness, and is {:.6g} in {}",
                    origin, least, w[GasRows::energy], mesh.describe_cell_at(place));
  }
}

void read_sound_speed(const Settings& settings, Problem& problem) {
  const std::string path = "equations.sound_speed";
  const Mesh& mesh = problem.mesh;
  const PointFunction speed =
      compile_points(settings.definitions(), mesh, {settings.expression(path)}, {Role::positive});
  if (speed.unsteady) throw settings.error(path, "may vary in space, but not with t");
  problem.physics.complete = [speed](const std::string& /*origin*/, Point place, double* w) {
    speed.evaluate(place.x, place.y, 0, &w[GasRows::energy]);
    w[GasRows::energy] = w[GasRows::mass] * square(w[GasRows::energy]);
  };

  problem.physics.identity[path] = describe_by_samples(speed, mesh);
  problem.physics.held_in_state.push_back(path);
}

}  // namespace

std::string describe_by_samples(const PointFunction& function, const Mesh& mesh) {
  constexpr int samples = 64;
  double sum = 0;
  for (int k = 0; k < samples; ++k) {
    double value = 0;
    const auto place = [&](const GridAxis& cells, double share) {
      return cells.center(static_cast<int>(share * cells.cells()));
    };
    function.evaluate(place(mesh.x, (k + 0.5) / samples), place(mesh.y, golden_share(k)), 0,
                      &value);
    sum += value;
  }
  return fmt::format("one that varies about {:.10g}", sum / samples);
}

void read_equations(const Settings& settings, const Value& document, Problem& problem) {
  const OwnNames& names = problem.names;
  refuse_table(document, problem, "scalars", names.scalars, Feature::scalars,
               "a gas, an incompressible flow or shallow water carries scalars");
  refuse_table(document, problem, "gases", names.gases, Feature::materials,
               "euler takes several materials");
  read_parameters(settings, problem);
  Physics& physics = problem.physics;
  CellFormula velocity =
      physics.read_pair(settings, "equations.velocity", problem.equations.velocity);
  if (velocity.program.reads() != 0) physics.velocity = std::move(velocity);
  if (!names.gases.empty() && !settings.has("scheme.flux")) problem.scheme.flux = "hllc";

  const bool swirls = settings.has("equations.swirl") && settings.flag("equations.swirl");
  physics.identity["equations.swirl"] = swirls ? "true" : "not set";
  if (swirls) problem.scalars = {"w"};
  problem.scalars.insert(problem.scalars.end(), names.scalars.begin(), names.scalars.end());

  if (!names.law.empty()) problem.equations.law = read_law(settings);
  const SystemEntry& plain = system_entry(problem.equations.system);
  problem.system = with_scalars(plain.make(problem.equations), problem.scalars, swirls);
  problem.entry = plain.with_variables_of(*problem.system);
  if (contains(names.definitions, "shear_rate") || contains(names.scalars, "shear_rate"))
    std::erase(problem.entry.derived, "shear_rate");  // the user's own name wins
}

void read_completion(const Settings& settings, Problem& problem) {
  if (problem.equations.law) return read_coefficients(problem);
  if (!problem.equations.varying_sound_speed.empty()) return read_sound_speed(settings, problem);
  const GasRows* gas = problem.system->gas();
  if (gas == nullptr || gas->is_plain()) return;
  problem.physics.complete = [system = problem.system, mesh = problem.mesh](
                                 const std::string& origin, Point place, double* w) {
    check_materials(*system, mesh, origin, place, w);
    system->gas()->share_mass(w);
  };
}

}  // namespace slipline
