#include "physics/laws/systems.hpp"

#include <charconv>
#include <slipline/equations/advection.hpp>
#include <slipline/equations/burgers.hpp>
#include <slipline/equations/euler.hpp>
#include <slipline/equations/isothermal.hpp>
#include <slipline/equations/momentum.hpp>

#include "physics/laws/law_entries.hpp"
#include "physics/materials/gases.hpp"

namespace slipline {
namespace {

SystemEntry euler_system() {
  std::vector<Parameter> parameters = ideal_gas_parameters();
  parameters.push_back(stiffness_parameter());
  SystemEntry entry = gas_law(
      "euler", "compressible flow of an ideal or a stiffened gas, or of several", parameters,
      [](const Equations& e) {
        return Euler({e.parameter("gamma"), e.parameter("gas_constant")});
      },
      [](const Equations& e) { return temperature_in_words(materials_of(e)); });
  entry.make = [ideal = entry.make](const Equations& e) {
    if (!e.gases.empty()) return make_mixture(materials_of(e));
    return e.parameter("stiffness") > 0 ? make_stiffened_gas(materials_of(e).front()) : ideal(e);
  };
  entry.sound_speed = [](const Equations& e) {
    return !e.gases.empty() ? ""
                            : fmt::format("sqrt({} * (p + {}) / rho)", e.parameter("gamma"),
                                          e.parameter("stiffness"));
  };
  entry.offers.insert({Feature::exact_shock_tube, Feature::materials});
  return entry;
}

SystemEntry isothermal_system() {
  SystemEntry entry =
      gas_law("isothermal", "compressible flow at a given sound speed",
              {{"sound_speed", Parameter::Kind::expression,
                "the sound speed c, which sets the pressure p = rho c^2; it may vary in space", "",
                above(0), true}},
              [](const Equations& e) { return Isothermal(e.parameter("sound_speed")); });
  entry.make = [uniform = entry.make](const Equations& e) {
    return e.varying_sound_speed.empty() ? uniform(e) : make_locally_isothermal_gas();
  };
  entry.sound_speed = [](const Equations& e) {
    return e.varying_sound_speed.empty() ? fmt::format("{}", e.parameter("sound_speed"))
                                         : e.varying_sound_speed;
  };
  return entry;
}

/// A scalar whose velocity the solver supplies, face by face.
struct CarriedVorticity : Advection {
  static constexpr std::array<Variable, size> variables{
      {{"vorticity", "circulation", Role::vorticity}}};
};

/// `Advanced` is the law of the variables that the solver advances.
template <class Advanced>
SystemEntry incompressible_form(const char* name, const char* summary, Family family,
                                const Names& fields, const Names& derived) {
  return {name,
          summary,
          family,
          {Momentum::variables.begin(), Momentum::variables.end()},
          fields,
          derived,
          field_names({Advanced::variables.begin(), Advanced::variables.end()}),
          [](const Equations& /*e*/) { return std::make_shared<SystemOf<Advanced>>(Advanced{}); },
          {Feature::incompressible, Feature::viscosity, Feature::scalars, Feature::diffusivities,
           Feature::implicit_diffusion, Feature::axisymmetry, Feature::swirl},
          {},
          {},
          {{Feature::one_dimension, "it needs a 2D grid, so add [grid.y]"}}};
}

SystemEntry projection_system() {
  SystemEntry entry = incompressible_form<Momentum>(
      "incompressible", "incompressible flow in u and v, by projection", Family::projection,
      {"u", "v", "p", "vorticity"}, {"schlieren", "psi", "shear_rate"});
  entry.offers.insert({Feature::no_slip, Feature::openings, Feature::bodies, Feature::moving_bodies,
                       Feature::varying_viscosity});
  return entry;
}

SystemEntry vorticity_system() {
  SystemEntry entry = incompressible_form<CarriedVorticity>(
      "vorticity", "incompressible flow in vorticity and stream function (Levy)", Family::vorticity,
      {"u", "v", "psi", "vorticity"}, {"schlieren"});
  entry.advice[Feature::openings] =
      "the vorticity form takes every side for a streamline, so none can be an inlet or an outlet; "
      "use equations.system = \"incompressible\"";
  return entry;
}

}  // namespace

/// The table of systems, which a user's laws join. A law in a file of its own is listed as
/// SLIPLINE_ENTRY(SystemEntry, its_function).
static std::vector<SystemEntry>& systems() {
  static std::vector<SystemEntry> table{
      euler_system(),
      isothermal_system(),
      conservation_law("advection", "a scalar carried at a given velocity",
                       [](const Equations& e) { return Advection(e.velocity); },
                       {Feature::given_velocity, Feature::viscosity, Feature::varying_viscosity,
                        Feature::axisymmetry}),
      conservation_law("burgers", "Burgers' equation, with the flux u^2/2 along each axis",
                       [](const Equations& /*e*/) { return Burgers{}; },
                       {Feature::viscosity, Feature::varying_viscosity, Feature::axisymmetry}),
      projection_system(),
      vorticity_system(),
      SLIPLINE_ENTRY(SystemEntry, shallow_water_system),
      SLIPLINE_ENTRY(SystemEntry, typed_law_system),
  };
  return table;
}

std::vector<Parameter> ideal_gas_parameters() {
  return {{"gamma", Parameter::Kind::number, "the ratio of specific heats", "1.4", above(1)},
          {.name = "gas_constant",
           .kind = Parameter::Kind::number,
           .summary = "the gas constant R, which sets the temperature T = p / (rho R)",
           .fallback = "1",
           .bounds = above(0),
           .may_change = true}};
}

SystemEntry law_entry(const std::string& name, const std::string& summary,
                      const std::vector<Variable>& variables,
                      const decltype(SystemEntry::make)& make) {
  const Names fields = field_names(variables);
  return {name,      summary, Family::conservation_law,
          variables, fields,  {"schlieren"},
          fields,    make,    {Feature::conservation_law, Feature::one_dimension}};
}

std::shared_ptr<const System> SystemEntry::example() const {
  Equations equations;
  for (const Parameter& parameter : parameters) {
    const std::string& text = parameter.fallback;
    std::from_chars(
        text.data(), text.data() + text.size(),
        equations.parameters[parameter.name] = parameter.default_in_words.empty() ? 1 : 0);
  }
  return make(equations);
}

SystemEntry SystemEntry::with_variables_of(const System& carrying) const {
  SystemEntry entry = *this;
  const bool has_own_variables = has(Feature::gas) || has(Feature::typed_law);
  const int first = has_own_variables ? static_cast<int>(variables.size()) : carrying.flow().size();
  for (int v = first; v < carrying.size(); ++v) {
    const Variable& variable = carrying.variables()[v];
    const bool is_given = variable.role == Role::coefficient;
    const bool is_material = has(Feature::gas) && v < carrying.flow().size();
    entry.variables.push_back(variable);
    if (!is_given) entry.fields.emplace_back(variable.primitive);
    entry.sources.emplace_back(is_given || is_material ? "" : variable.primitive);
  }
  if (has(Feature::gas)) entry.variables = carrying.variables();  // with the role of their pressure
  return entry;
}

const std::vector<SystemEntry>& system_table() {
  return systems();
}

std::size_t system_table_edition() {
  return static_cast<std::size_t>(std::ranges::count(systems(), false, &SystemEntry::gives_way));
}

void add_system_entry(const std::string& name, const std::string& summary,
                      const std::shared_ptr<const System>& system) {
  std::erase_if(systems(), [&](const SystemEntry& entry) { return entry.name == name; });
  systems().push_back(law_entry(name, summary, system->variables(),
                                [system](const Equations& /*e*/) { return system; }));
}

const SystemEntry& system_entry(std::string_view name) {
  return entry_named(system_table(), name);
}

Names field_names(const std::vector<Variable>& variables) {
  Names names;
  for (const Variable& variable : variables) names.emplace_back(variable.primitive);
  return names;
}

}  // namespace slipline
