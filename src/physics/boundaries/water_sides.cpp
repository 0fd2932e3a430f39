#include "physics/boundaries/water_sides.hpp"

#include "physics/water/shallow_water.hpp"

namespace slipline {
namespace {

/// The level of the surface, if that and not the depth is what a segment has or inherits.
std::optional<Expression> level_of(const BoundaryInput& input) {
  if (input.own.has("eta") && input.own.has("h"))
    throw input.own.error("eta", "stands for h; give one of the two");
  if (input.own.has("eta")) return input.own.expression("eta");
  if (!input.own.has("h") && input.whole.has("initial.eta"))
    return input.whole.expression("initial.eta");
  return std::nullopt;
}

BoundaryCondition water_opening(const BoundaryInput& input, GivenValues& given, HeldWater held) {
  for (int v = input.system.flow().size(); v < input.system.size(); ++v)
    given.set_or_inherit(input.system.variables()[v]);
  BoundaryCondition opening{.gives_pressure = true,
                            .has_no_gradient = true,
                            .lets_out = held != HeldWater::discharge,
                            .water = held};
  given.compile_into(opening);
  return opening;
}

}  // namespace

void set_depth(const BoundaryInput& input, GivenValues& given) {
  const std::optional<Expression> level = level_of(input);
  if (!level) return given.set_or_inherit(input.system.variables()[ShallowWater::depth]);
  given.set("h", *level);
  given.then(input.physics.depth_from_level());
}

/// Its state has the given depth if that makes it supercritical, and else the critical depth.
BoundaryCondition read_water_inlet(const BoundaryInput& input) {
  const KeyValues& own = input.own;
  if (!input.has_parameter("discharge"))
    throw own.error(
        "discharge",
        "is required: the volume that enters in a unit of time, through a unit of width");
  const SidePlace side = input.side.value_or(SidePlace{Axis::x, false});
  const std::string normal = side.normal == Axis::x ? "u" : "v";
  const std::string tangent = side.normal == Axis::x ? "v" : "u";
  if (input.side && own.has(normal))
    throw own.error(normal, "has no effect, since the discharge sets it");

  GivenValues given(input);
  if (own.has("h") || own.has("eta")) set_depth(input, given);
  if (own.has(tangent)) given.set(tangent, own.expression(tangent));
  given.then([slot = given.set(normal, own.expression("discharge"), Role::depth),
              inwards = side.upper ? -1 : 1, law = ShallowWater{input.whole.real("equations.g")}](
                 PerAxis<double> /*place*/, double /*t*/, double* w) {
    const double critical = law.critical_depth(w[slot]);
    double& h = w[ShallowWater::depth];
    h = h > 0 ? min(h, critical) : critical;
    w[slot] = h > 0 ? inwards * w[slot] / h : 0;
  });
  return water_opening(input, given, HeldWater::discharge);
}

BoundaryCondition read_water_outlet(const BoundaryInput& input) {
  GivenValues given(input);
  set_depth(input, given);
  const std::optional<Expression> level = level_of(input);
  if (level) given.set("eta", *level);
  return water_opening(input, given, level ? HeldWater::level : HeldWater::depth);
}

Parameter discharge_parameter() {
  return {.name = "discharge",
          .kind = Parameter::Kind::expression,
          .summary = "the volume of water that enters in a unit of time, through a unit of width",
          .needs = {Feature::bed}};
}

}  // namespace slipline
