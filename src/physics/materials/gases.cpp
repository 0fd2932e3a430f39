#include "physics/materials/gases.hpp"

#include <fmt/format.h>

#include <slipline/detail/system_of.hpp>
#include <slipline/equations/euler.hpp>
#include <slipline/equations/stiffened_gas.hpp>

namespace slipline {

namespace {

/// An equation of state whose bulk modulus is the pressure. Its energy is only a store for that.
struct LocallyIsothermal {
  static constexpr bool has_given_temperature = true;

  template <class Real>
  Real pressure(const Real& /*rho*/, const Real& energy) const {
    return energy;
  }
  template <class Real>
  Real energy(const Real& /*rho*/, const Real& p) const {
    return p;
  }
  template <class Real>
  Real bulk_modulus(const Real& /*rho*/, const Real& p) const {
    return p;
  }
  template <class Real>
  double grueneisen(const Real& /*rho*/, const Real& /*p*/) const {
    return 1;
  }
  template <class Real>
  Real temperature(const Real& volume, const Real& energy) const {
    return volume * energy;
  }
  static double cp() { return 1; }
  static double cv() { return 1; }
};

template <class Eos>
std::shared_ptr<const System> system_with(const Eos& eos) {
  return std::make_shared<SystemOf<EulerEquations<Eos>>>(EulerEquations<Eos>(eos));
}

}  // namespace

Parameter stiffness_parameter() {
  return {.name = "stiffness",
          .kind = Parameter::Kind::number,
          .summary = "p_inf in p = (gamma - 1) rho e - gamma p_inf, for a liquid",
          .bounds = at_least(0),
          .default_in_words = "0"};
}

std::vector<Material> materials_of(const Equations& equations) {
  std::vector<Material> all{{"", equations.parameter("gamma"), equations.parameter("gas_constant"),
                             equations.parameter("stiffness")}};
  all.insert(all.end(), equations.gases.begin(), equations.gases.end());
  return all;
}

/// Several materials have the temperature at which they would hold the same heat.
std::string temperature_in_words(const std::vector<Material>& materials) {
  const Material& first = materials.front();
  if (materials.size() == 1) {
    if (first.stiffness > 0)
      return fmt::format("(p + {}) / (rho * {})", first.stiffness, first.gas_constant);
    return first.gas_constant == 1 ? "p / rho" : fmt::format("p / (rho * {})", first.gas_constant);
  }
  std::string rest = "1";
  std::string rest_of_mass = "rho";
  std::string heat;
  std::string capacity;
  const auto add = [&](const Material& own, const std::string& fraction, const std::string& mass) {
    heat += fmt::format(" + ({}) * (p + {}) / {}", fraction, own.stiffness, own.gamma - 1);
    capacity += fmt::format(" + ({}) * {}", mass, own.gas_constant / (own.gamma - 1));
  };
  for (const Material& own : std::span(materials).subspan(1)) {
    add(own, own.name, own.name + "_mass");
    rest += " - " + own.name;
    rest_of_mass += " - " + own.name + "_mass";
  }
  add(first, rest, rest_of_mass);
  return fmt::format("(0{}) / (0{})", heat, capacity);
}

std::shared_ptr<const System> make_stiffened_gas(const Material& material) {
  return system_with(StiffenedGas<>(material.gamma, material.gas_constant, material.stiffness));
}

std::shared_ptr<const System> make_locally_isothermal_gas() {
  return system_with(LocallyIsothermal{});
}

}  // namespace slipline
