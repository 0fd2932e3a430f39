// A uniform force that keeps the mean velocity of incompressible flow. The force is an unknown, as
// the pressure is, so the ProjectionSolver finds it and there is no Term.
#include "physics/terms/physics.hpp"

namespace slipline {
namespace {

void read_mean_velocity(const TermInput& input, Physics& physics) {
  const std::string path = "equations.mean_velocity";
  physics.identity[path] = input.values.has(path) ? "given" : "not set";
  if (!input.values.has(path)) return;
  physics.varying.push_back(path);
  physics.mean_velocity = compile_cells(input.values.definitions(), input.values.expressions(path));
  if ((physics.mean_velocity.program.reads() & ~reads_t) != 0)
    throw input.values.error(path, "is a mean over the domain, so it may depend only on t");
}

}  // namespace

TermEntry mean_velocity_term() {
  return {"a given mean velocity",
          {Feature::incompressible, Feature::openings},
          {Feature::axisymmetry, Feature::bodies, Feature::immersed_bodies},
          {{.name = "mean_velocity",
            .kind = Parameter::Kind::expression_pair,
            .summary = "the mean velocity of the fluid, which a uniform force keeps along each "
                       "periodic axis; it may depend on t"}},
          read_mean_velocity};
}

}  // namespace slipline
