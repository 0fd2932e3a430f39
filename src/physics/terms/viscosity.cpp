// The keys of viscosity. A gas has a stress of its own. In any other system each variable of the
// flow diffuses at the kinematic viscosity.
#include "physics/terms/diffusion.hpp"

namespace slipline {
namespace {

constexpr double prandtl_of_air = 0.72;

/// Divides a dynamic viscosity by the density.
void make_kinematic(CellFormula& viscosity) {
  if (!contains(viscosity.fields, "rho")) viscosity.fields.emplace_back("rho");
  const std::size_t field = position_of(viscosity.fields, "rho");
  Program& program = viscosity.program;
  program.results = {program.add(
      Op::divide,
      {program.results[0], program.variable(CellFormula::first_field + field, reads_fields)})};
}

void read_viscosity(const TermInput& input, Physics& physics) {
  const KeyValues& values = input.values;
  physics.identity.insert({{"equations.viscosity", 0.0},
                           {"equations.dynamic_viscosity", "not set"},
                           {"equations.prandtl", "not set"}});
  const bool is_dynamic = values.has("equations.dynamic_viscosity");
  const std::string path = is_dynamic ? "equations.dynamic_viscosity" : "equations.viscosity";
  if (!values.has(path)) return;

  const GasRows* gas = input.system.gas();
  CellFormula viscosity =
      compile_cells(values.definitions(), {values.expression(path)}, coefficient_fields(input));
  if (viscosity.program.reads() != 0) {
    physics.identity["equations.viscosity"] = "one that varies";
    physics.varying.insert(physics.varying.end(),
                           {"equations.viscosity", "equations.dynamic_viscosity"});
    if (gas == nullptr) {
      physics.diffusivities.varying_viscosity =
          values.expression(path);  // it joins the diffusivities that vary
      return;
    }
  } else {
    const double value = read_diffusivity(values, path);
    if (value == 0) return;
    physics.identity[path] = value;
    if (input.system.has_depth()) {  // which weighs the viscosity, so that is not constant
      physics.diffusivities.varying_viscosity = values.expression(path);
      return;
    }
    std::vector<Diffusivities::Constant> constants;
    for (const int v : viscous_variables(input.system)) constants.push_back({v, value});
    if (gas == nullptr) return add_constant_diffusion(constants, "equations.viscosity", physics);
  }

  if (is_dynamic) make_kinematic(viscosity);
  const double prandtl =
      values.has("equations.prandtl") ? values.real("equations.prandtl") : prandtl_of_air;
  physics.identity["equations.prandtl"] = prandtl;
  physics.diffusivities.conduction = gas->conducts_heat() ? gas->cp() / prandtl : 0;
  physics.diffusivities.gas_viscosity = viscosity;
  physics.terms.push_back(
      {.make = make_viscous_stress, .reach = 1, .given = {{"equations.viscosity", viscosity, 0}}});
}

}  // namespace

TermEntry viscosity_term() {
  using Kind = Parameter::Kind;
  return {"viscosity",
          {Feature::viscosity},
          {Feature::axisymmetry, Feature::bodies, Feature::immersed_bodies},
          {{.name = "dynamic_viscosity",
            .kind = Kind::expression,
            .summary = "the dynamic viscosity, which is rho times the kinematic one; it may depend "
                       "on the fields",
            .needs = {Feature::gas}},
           {.name = "viscosity",
            .kind = Kind::expression,
            .summary = "the kinematic viscosity; it may depend on the fields, and in "
                       "incompressible flow on shear_rate",
            .fallback = "0",
            .excluded_by = "equations.dynamic_viscosity"},
           {.name = "prandtl",
            .kind = Kind::number,
            .summary =
                "the Prandtl number of a viscous gas: kinematic viscosity over thermal diffusivity",
            .fallback = fmt::format("{}", prandtl_of_air),
            .bounds = above(0),
            .needs = {Feature::temperature}}},
          read_viscosity};
}

}  // namespace slipline
