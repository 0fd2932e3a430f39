#include "physics/bodies/motion.hpp"

#include "base/error.hpp"

namespace slipline {

double Motion::given_distance(RigidVector change) const {
  for (int k = 0; k < 3; ++k) change[k] = is_free.at(k) ? 0 : change[k];
  return norm(change.linear) + radius * abs(std::remainder(change.angular, 360 * degree));
}

/// What the velocity does not explain of the way fades as an interval is halved, unless the path
/// jumps there.
std::optional<double> Motion::find_jump(TimeInterval interval, double least) const {
  const auto unexplained = [&](TimeInterval part) {
    const PathPoint start = path(part.from);
    const PathPoint end = path(part.from + part.length);
    const RigidVector middle = path(part.from + 0.5 * part.length).velocity;
    return given_distance(end.pose - start.pose -
                          part.length / 6 * (start.velocity + 4.0 * middle + end.velocity));
  };
  for (int halving = 0; halving < 30; ++halving) {
    if (unexplained(interval) <= least) return std::nullopt;
    const TimeInterval first{interval.from, 0.5 * interval.length};
    const TimeInterval second{first.from + first.length, first.length};
    interval = unexplained(first) > unexplained(second) ? first : second;
  }
  return interval.from + 0.5 * interval.length;
}

std::function<Motion::PathPoint(double)> compile_path(const Definitions& definitions,
                                                      const std::vector<Expression>& expressions) {
  const Formula reads_only_t(definitions, expressions, {"t"});
  Program program = compile_cells(definitions, expressions).program;
  for (const std::optional<int> rate : differentiate(program, CellFormula::t))
    program.results.push_back(rate ? *rate : program.constant(0));
  return [expressions,
          rows = std::make_shared<RowProgram>(program)](double t) -> Motion::PathPoint {
    std::array<Coefficient, CellFormula::first_field> variables{};
    variables[CellFormula::t].constant = t;
    std::array<double, 6> found{};
    rows->run(variables, 1, {found.data(), 1});
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (std::isfinite(found[k])) continue;
      throw bad_input("{}: {} must be finite, and is not at t = {:.6g}", expressions[k % 3].label,
                      k < 3 ? "the place of a body" : "the speed of a body", t);
    }
    return {{{found[0], found[1]}, found[2] * degree}, {{found[3], found[4]}, found[5] * degree}};
  };
}

decltype(Motion::pull) compile_pull(const Definitions& definitions,
                                    const std::vector<Expression>& expressions) {
  const Names variables{"t", "shift_x", "shift_y", "angle", "speed_x", "speed_y", "spin"};
  return [expressions, formula = std::make_shared<Formula>(definitions, expressions, variables)](
             double t, const RigidVector& pose, const RigidVector& velocity) -> RigidVector {
    std::array<double, 3> found{};
    formula->evaluate(std::array{t, pose[0], pose[1], pose[2] / degree, velocity[0], velocity[1],
                                 velocity[2] / degree},
                      found.data());
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (!std::isfinite(found[k]))
        throw bad_input("{}: must be finite, and is not at t = {:.6g}", expressions[k].label, t);
    }
    return {{found[0], found[1]}, found[2]};
  };
}

}  // namespace slipline
