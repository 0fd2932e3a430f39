// What a case adds to its law: its terms, and which of its scalars are fractions.
#include "io/case/readers.hpp"
#include "numerics/methods/methods.hpp"

namespace slipline {
namespace {

void notice_unbalanced_sides(const Settings& settings, Problem& problem) {
  const BodyForces& body = problem.physics.body;
  const auto fixes_pressure = [](const Segment& segment) { return segment.gives_ghosts; };
  const auto sags = [](const Segment& segment) {
    return segment.has_no_gradient && !segment.gives_pressure;
  };
  for (const SidePlace place : all_sides) {
    if (!body.balanced[place.normal]) continue;
    const bool is_mirrored = body.mirrored[place.normal].at(place.upper ? 1 : 0);
    if (!any_segment(side_at(problem.sides, place), is_mirrored ? +fixes_pressure : +sags))
      continue;
    problem.notices.push_back(settings.notice(
        side_key(place),
        is_mirrored ? "beside a wall, a prescribed segment balances gravity only to first order"
                    : "an outflow side does not hold a gas up against gravity; a diode does"));
  }
}

/// With Fick's law, the fluxes of the fractions cancel only if all diffuse alike.
std::vector<int> read_fractions(const Settings& settings, const Problem& problem) {
  const Names& scalars = problem.scalars;
  std::vector<int> fractions;
  Names paths;
  for (std::size_t k = 0; k < scalars.size(); ++k) {
    const std::string flag = "scalars." + scalars[k] + ".fraction";
    if (!settings.has(flag) || !settings.flag(flag)) continue;
    fractions.push_back(static_cast<int>(k));
    paths.push_back("scalars." + scalars[k]);
  }
  if (paths.size() == 1)
    throw settings.error(paths.front() + ".fraction", "needs another fraction to make a sum of 1");
  std::vector<Expression> diffusivities;
  for (const std::string& path : paths)
    diffusivities.push_back(settings.expression(path + ".diffusivity"));
  if (paths.empty()) return fractions;
  const Program program =
      compile_cells(settings.definitions(), diffusivities, field_names(problem.system->variables()))
          .program;
  for (std::size_t k = 1; k < paths.size(); ++k) {
    if (program.results[k] == program.results.front()) continue;
    throw settings.error(paths[k] + ".diffusivity",
                         fmt::format("must be the same as {}.diffusivity, since fractions that "
                                     "diffuse at different rates do not keep their sum",
                                     paths.front()));
  }
  return fractions;
}

}  // namespace

void read_physics(const Settings& settings, Problem& problem) {
  TimeOptions& time = problem.time;
  read_terms({settings, problem.entry, *problem.system, problem.mesh.dimensions, problem.sampling},
             problem.physics);
  if (problem.physics.diffusivities.variables().empty()) time.diffusion = Stepping::explicitly;
  problem.scheme.fractions = read_fractions(settings, problem);
  time.splits_sources = method_entry(problem.scheme.method).is_one_step();
}

/// Gravity is balanced along an axis where the gas can rest: on a side or a body, or in a well of
/// its own. Elsewhere the plain force is better, since it makes free fall exact.
void settle_body_forces(const Settings& settings, Problem& problem) {
  BodyForces& body = problem.physics.body;

  for (const Axis axis : both_axes) {
    bool can_rest = problem.mesh.cuts && !problem.mesh[axis].periodic();
    for (const std::size_t end : {0U, 1U}) {
      const Side& side = problem.sides[axis].at(end);
      const bool holds_up = any_segment(side, &Segment::bears_weight);
      body.mirrored[axis].at(end) = holds_up;
      can_rest = can_rest || holds_up;
    }
    if (!body.gravity || problem.sides[axis].front().empty()) continue;
    const Instruction& component = body.gravity.program[body.gravity.program.results[index(axis)]];
    const bool is_zero = component.op == Op::constant && component.number == 0;
    body.balanced[axis] =
        !is_zero && (can_rest || (component.reads & (axis == Axis::x ? reads_x : reads_y)) != 0);
  }
  const bool has_weight = body.has_balance();
  if (body.swirl) body.balanced[problem.mesh.radial_axis()] = true;
  notice_unbalanced_sides(settings, problem);

  const MethodEntry& method = method_entry(problem.scheme.method);
  if (body.has_balance() && !method.offers.contains(Feature::hydrostatic_rest)) {
    problem.notices.push_back(settings.notice(
        "scheme.method",
        fmt::format(
            "{} does not keep {}; {} do", method.name,
            has_weight ? "an atmosphere at rest under gravity" : "a rigid rotation exactly steady",
            list_in_words(offering(method_table(), {Feature::hydrostatic_rest})))));
    body.balanced = {false, false};
  }
  if (body.has_balance()) body.work = work_of(body.gravity);
  problem.scheme.body = body;
}

}  // namespace slipline
