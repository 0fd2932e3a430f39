#include "physics/boundaries/gas_state.hpp"

#include "physics/laws/temperature.hpp"

namespace slipline {
namespace {

void follow_temperature(int unknown, const Expression& temperature, const BoundaryInput& input,
                        GivenValues& given) {
  given.then(
      [unknown, gas = input.system.gas(), slot = given.set("T", temperature, Role::positive)](
          PerAxis<double> /*place*/, double /*t*/, double* values) {
        give_temperature(*gas, unknown, values[slot], values);
      });
}

}  // namespace

void set_pressure(const BoundaryInput& input, GivenValues& given) {
  const KeyValues& own = input.own;
  const int p = input.entry.has(Feature::temperature) ? GasRows::energy : GasRows::mass;
  if (gives_temperature(input) && own.has("rho")) {
    if (own.has("p")) throw own.error("T", "stands for either rho or p; give two of the three");
    return follow_temperature(p, own.expression("T"), input, given);
  }
  const Variable& pressure = input.system.variables()[p];
  if (own.has(pressure.primitive) || !input.initial ||
      input.whole.has(std::string("initial.") + pressure.primitive))
    return given.set_or_inherit(pressure);
  given.then(
      [p, initial = input.initial](PerAxis<double> place, double t, double* values) {
        std::array<double, max_variables> state{};
        initial.evaluate(place.x, place.y, t, state.data());
        values[p] = state[p];
      },
      input.initial.unsteady);
}

void set_density_by(const Expression& temperature, const BoundaryInput& input, GivenValues& given) {
  follow_temperature(GasRows::mass, temperature, input, given);
}

Parameter absorb_parameter() {
  return {.name = "absorb",
          .kind = Parameter::Kind::flag,
          .summary = "let sound and vortices leave, so that the given values hold only in the mean",
          .fallback = "false",
          .needs = {Feature::gas}};
}

}  // namespace slipline
