#include "physics/laws/systems.hpp"

#include <slipline/equations/advection.hpp>
#include <slipline/equations/burgers.hpp>
#include <slipline/equations/euler.hpp>
#include <slipline/equations/isothermal.hpp>
#include <slipline/equations/momentum.hpp>

#include <slipline/detail/system_of.hpp>
#include "base/text.hpp"

namespace slipline {
namespace {

template <class Law>
std::vector<Variable> variables_of() {
  return {Law::variables.begin(), Law::variables.end()};
}

template <class Law>
std::shared_ptr<const System> plain_system(const Equations& /*equations*/) {
  return std::make_shared<SystemOf<Law>>(Law{});
}

/// `law(equations)` builds the pointwise law.
template <class MakeLaw>
SystemEntry conservation_law(const char* name, const char* summary, Names derived, MakeLaw law,
                             const Names& sources = {}) {
  using Law = std::invoke_result_t<MakeLaw, const Equations&>;
  return {name,
          summary,
          Family::conservation_law,
          variables_of<Law>(),
          field_names(variables_of<Law>()),
          std::move(derived),
          sources.empty() ? field_names(variables_of<Law>()) : sources,
          [law](const Equations& e) { return std::make_shared<SystemOf<Law>>(law(e)); }};
}

/// A scalar whose velocity the solver supplies, face by face.
struct CarriedVorticity : Advection {
  static constexpr std::array<Variable, size> variables{{{"vorticity", "circulation"}}};
};

std::vector<SystemEntry>& systems() {
  static std::vector<SystemEntry> table{
      conservation_law("euler", "compressible flow of an ideal gas",
                       {"vorticity", "mach", "schlieren"},
                       [](const Equations& e) { return Euler(e.gamma); },
                       {"rho", "momentum_x", "momentum_y", "energy"}),
      conservation_law("isothermal", "compressible flow at a constant sound speed",
                       {"vorticity", "mach", "schlieren"},
                       [](const Equations& e) { return Isothermal(e.sound_speed); },
                       {"rho", "momentum_x", "momentum_y"}),
      conservation_law("advection", "a scalar carried at a given velocity", {"schlieren"},
                       [](const Equations& e) { return Advection(e.velocity); }),
      conservation_law("burgers", "Burgers' equation, with the flux u^2/2 along each axis",
                       {"schlieren"}, [](const Equations& /*e*/) { return Burgers{}; }),
      {"incompressible",
       "incompressible flow in u and v, by projection",
       Family::projection,
       variables_of<Momentum>(),
       {"u", "v", "p", "vorticity"},
       {"schlieren", "psi"},
       {"u", "v"},
       plain_system<Momentum>},
      {"vorticity",
       "incompressible flow in vorticity and stream function (Levy)",
       Family::vorticity,
       variables_of<Momentum>(),
       {"u", "v", "psi", "vorticity"},
       {"schlieren"},
       {"vorticity"},
       plain_system<CarriedVorticity>},
  };
  return table;
}

}  // namespace

SystemEntry SystemEntry::with_scalars_of(const System& carrying) const {
  SystemEntry entry = *this;
  for (const Variable& scalar :
       std::span(carrying.variables()).last(static_cast<std::size_t>(carrying.scalars()))) {
    entry.variables.push_back(scalar);
    entry.fields.emplace_back(scalar.primitive);
    entry.sources.emplace_back(scalar.primitive);
  }
  return entry;
}

const std::vector<SystemEntry>& system_table() {
  return systems();
}

void add_system_entry(const std::string& name, const std::string& summary,
                      const std::shared_ptr<const System>& system) {
  const Names fields = field_names(system->variables());
  systems().push_back({name,
                       summary,
                       Family::conservation_law,
                       system->variables(),
                       fields,
                       {"schlieren"},
                       fields,
                       [system](const Equations& /*e*/) { return system; }});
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
