#include "io/case/problem.hpp"

#include <algorithm>

#include "base/installation.hpp"
#include "io/case/features.hpp"
#include "io/case/keys.hpp"
#include "io/case/readers.hpp"
#include "io/case/text_file.hpp"
#include "physics/laws/with_scalars.hpp"

namespace slipline {
namespace {

/// Makes the paths of a key absolute, so that the resolved case runs from anywhere. A bare name
/// that is no file there, but one of `shipped`, stands for that script and stays as it is.
std::vector<std::filesystem::path> read_paths(Settings& settings, const std::string& path,
                                              const std::filesystem::path& folder,
                                              const Names& shipped = {}) {
  if (!settings.has(path)) return {};
  Value value = settings.value(path);
  std::vector<std::filesystem::path> paths;
  for (Value& item : value.is(Value::Kind::array) ? std::span(value.items) : std::span(&value, 1)) {
    std::error_code ignored;
    const std::filesystem::path typed(item.text);
    if (!typed.has_parent_path() && contains(shipped, typed.stem().string()) &&
        !std::filesystem::is_regular_file(folder / typed, ignored)) {
      paths.push_back(shipped_folder("catalyst") / typed.stem().concat(".py"));
      continue;
    }
    item.text = paths.emplace_back(std::filesystem::absolute(folder / item.text, ignored)).string();
  }
  settings.replace(path, std::move(value));
  return paths;
}

}  // namespace

Problem parse_case(const Communicator& comm, std::string_view text,
                   const std::filesystem::path& file, const Names& overrides) {
  const Value as_written = parse_toml(text, file.string());
  Problem problem;
  Value document = as_written;
  for (const std::string& assignment : overrides) {
    apply_override(document, decode_text(assignment, "--set", "--set", problem.notices));
  }
  const OwnNames& names = problem.names = own_names(document);
  const std::vector<Key>& keys = case_keys(names);
  Settings settings(keys, document, as_written, names);

  problem.title = problem.name = file.stem().string();
  problem.definitions = settings.definitions();
  if (const Value* parameters = document.find("parameters")) {
    for (const Value& item : parameters->items) problem.parameters[item.name] = item.real;
  }
  problem.notices.insert(problem.notices.end(), settings.notices().begin(),
                         settings.notices().end());
  for (const Key& key : keys) {
    if (key.store && settings.has(key.path)) key.store(settings, key, problem);
  }
  read_equations(settings, document, problem);
  settle_cfl(settings, !names.bodies.empty(), problem);

  problem.mesh = read_mesh(comm, settings, file.parent_path(), problem.notices);
  problem.mesh.geometry = problem.equations.geometry;
  read_completion(settings, problem);
  read_water(comm, settings, file.parent_path(), problem);
  problem.initial = read_fields(settings, problem, "initial");
  for (const auto& path : read_paths(settings, "initial.file", file.parent_path()))
    problem.initial_file = path;
  read_physics(settings, problem);
  problem.exact = read_fields(settings, problem, "exact");
  problem.sides = read_sides(settings, problem);
  check_features(settings, problem, names.bodies);
  read_bodies(comm, settings, names.bodies, file.parent_path(), problem);
  settle_body_forces(settings, problem);
  if (settings.has("exact.riemann.at")) problem.exact = exact_shock_tube(settings, problem);

  read_output(settings, problem);
  problem.measures = read_measures(settings, problem, names.measures);
  problem.catalyst.scripts = read_paths(settings, "catalyst.scripts", file.parent_path(),
                                        shipped_names("catalyst", ".py"));
  check_consistency(settings, problem);
  problem.resolved = settings.to_toml();
  return problem;
}

Problem load_case(const Communicator& comm, const std::filesystem::path& file,
                  const Names& overrides) {
  Names notices;
  Problem problem = parse_case(
      comm, read_text_file(comm, file, "cannot read " + file.string(), notices), file, overrides);
  problem.notices.insert(problem.notices.begin(), notices.begin(), notices.end());
  return problem;
}

}  // namespace slipline
