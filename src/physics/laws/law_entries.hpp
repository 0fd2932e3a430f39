/// From a pointwise law to its SystemEntry. A file that calls one of these compiles the row
/// functions of that law.
#pragma once

#include <slipline/detail/system_of.hpp>

#include "physics/laws/systems.hpp"

namespace slipline {

/// The entry of any conservation law. `law(equations)` builds the pointwise law.
template <class MakeLaw>
SystemEntry conservation_law(const std::string& name, const std::string& summary, MakeLaw law,
                             const Features& offers = {}) {
  using Law = std::invoke_result_t<MakeLaw, const Equations&>;
  const std::vector<Variable> variables(Law::variables.begin(), Law::variables.end());
  SystemEntry entry = law_entry(name, summary, variables, [law](const Equations& equations) {
    return std::make_shared<SystemOf<Law>>(law(equations));
  });
  entry.offers.insert(offers.begin(), offers.end());
  return entry;
}

/// The entry of a law that IsGas. Every term, side and body of a gas then works with the law.
template <class MakeLaw>
SystemEntry gas_law(const std::string& name, const std::string& summary,
                    const std::vector<Parameter>& parameters, MakeLaw law,
                    const std::function<std::string(const Equations&)>& temperature = {}) {
  SystemEntry entry = conservation_law(
      name, summary, law,
      {Feature::gas, Feature::viscosity, Feature::no_slip, Feature::openings, Feature::scalars,
       Feature::diffusivities, Feature::axisymmetry, Feature::swirl, Feature::varying_viscosity,
       Feature::bodies, Feature::moving_bodies});
  if (entry.variables.size() > GasRows::energy && !temperature)
    throw std::logic_error("the gas " + name + " has an energy, and so needs a temperature");
  entry.derived = {"vorticity", "mach", "schlieren"};
  for (std::size_t v = 1; v < entry.variables.size(); ++v)
    entry.sources[v] = entry.variables[v].conserved;
  entry.parameters = parameters;
  entry.temperature = temperature;
  if (temperature) entry.offers.insert(Feature::temperature);
  return entry;
}

/// The keys `gamma` and `gas_constant`, which several equations of state may share.
std::vector<Parameter> ideal_gas_parameters();

}  // namespace slipline
