#include "app/run/parameters.hpp"

#include "app/run/solvers.hpp"
#include "base/error.hpp"
#include "io/case/comparison.hpp"
#include "io/output/snapshots.hpp"
#include "mesh/cut_mesh.hpp"
#include "physics/typed/typed_law.hpp"

namespace slipline {
namespace {

/// What `after` has changed that the state or its layout depends on, or nothing.
std::string fixed_part_changed(const Problem& before, const Problem& after) {
  for (const Axis axis : both_axes) {
    if (before.mesh[axis].faces() != after.mesh[axis].faces()) return "the grid";
  }
  const CaseText one(before.resolved);
  const CaseText other(after.resolved);
  const auto differs = [&](const std::string& path) {
    return one.meaning(path) != other.meaning(path);
  };
  if (differs("equations.bed")) return "equations.bed";
  for (std::size_t k = 0; k < before.names.bodies.size(); ++k) {
    const std::string table = "bodies." + before.mesh.cuts->bodies()[k].name;
    if (differs(table + ".where") || differs(table + ".outline") || differs(table + ".scale"))
      return "the shape of " + table;
    const RigidVector jump =
        after.mesh.cuts->bodies()[k].pose - before.mesh.cuts->at_start().bodies()[k].pose;
    if (dot(jump, jump) > 0) return fmt::format("the place of {} at t = 0", table);
  }
  Names constants{"gases"};
  for (const Parameter& constant : before.entry.parameters)
    constants.push_back("equations." + constant.name);
  for (const auto& [path, value] : before.physics.identity) {
    const auto now = after.physics.identity.find(path);
    if (contains(constants, path) && (now == after.physics.identity.end() || now->second != value))
      return path;
  }
  if (const auto& law = before.equations.law; law && law->coefficients) {
    for (const char* path :
         {"law.flux_x", "law.flux_y", "law.speeds_x", "law.speeds_y", "law.positive"}) {
      if (differs(path))
        return fmt::format("{}, since the law has coefficients that vary in space", path);
    }
  }
  if (reach_of(after) != reach_of(before)) return "the terms that the equations have";
  return {};
}

}  // namespace

Problem with_parameters(const Communicator& comm, const Problem& problem,
                        const ParameterValues& values) {
  const Value given = parse_toml(problem.resolved, "the resolved case");
  Names overrides;
  for (const auto& [name, value] : values) {
    // The texts of the two cases are to differ only where the values do.
    if (value != given.find("parameters." + name)->real)
      overrides.push_back(fmt::format("parameters.{}={:.17e}", name, value));
  }
  Problem changed = parse_case(comm, problem.resolved, "the resolved case", overrides);
  if (const std::string part = fixed_part_changed(problem, changed); !part.empty())
    throw bad_input("in mid-run, a parameter cannot change {}", part);

  // Moving bodies stay where they are, with their new surfaces and motions.
  if (problem.mesh.cuts) {
    const auto fresh =
        std::exchange(changed.mesh.cuts, std::make_shared<CutMesh>(*problem.mesh.cuts));
    auto body = fresh->bodies().begin();
    for (Body& own : changed.mesh.cuts->bodies()) {
      own.surface = body->surface;
      own.motion = (body++)->motion;
    }
  }
  changed.name = problem.name;
  changed.title = problem.title;
  changed.resolved = problem.resolved;
  changed.notices = problem.notices;
  changed.initial = problem.initial;
  changed.physics.identity = problem.physics.identity;
  return changed;
}

Problem with_parameters_of(const Communicator& comm, Problem problem,
                           const std::filesystem::path& checkpoint) {
  if (checkpoint.empty() || problem.parameters.empty()) return problem;
  GridFileHeader header;
  comm.agree([&] { header = read_header(checkpoint); });
  const CaseText earlier(header.text("case"));
  const CaseText now(problem.resolved);
  ParameterValues values = problem.parameters;
  for (const auto& [name, value] : parameters_in(header.attributes)) {
    const std::string path = "parameters." + name;
    if (values.contains(name) && earlier.show(path) == now.show(path)) values[name] = value;
  }
  return values == problem.parameters ? problem : with_parameters(comm, problem, values);
}

}  // namespace slipline
