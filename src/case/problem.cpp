#include "case/problem.hpp"

#include <algorithm>

#include "case/keys.hpp"
#include "case/readers.hpp"
#include "case/text_file.hpp"
#include "core/installation.hpp"
#include "time/schedule.hpp"

namespace slipline {
namespace {

/// What five digits can number.
constexpr double most_snapshots = 100'000;

/// The system's fields that have an expression in `table`.
FieldFunctions read_fields(const Settings& settings, const Mesh& mesh, const SystemEntry& system,
                           const std::string& table) {
  FieldFunctions fields;
  std::vector<Expression> expressions;
  std::vector<Role> roles;
  for (const std::string& name : system.fields) {
    const std::string path = fmt::format("{}.{}", table, name);
    if (!settings.has(path)) continue;
    fields.names.push_back(name);
    expressions.push_back(settings.expression(path));
    const auto variable = std::ranges::find(system.variables, name, &Variable::primitive);
    roles.push_back(variable != system.variables.end() ? variable->role : Role::scalar);
  }
  fields.values = compile_fields(settings, mesh, expressions, roles);
  return fields;
}

PointFunction read_source(const Settings& settings, const Mesh& mesh, const SystemEntry& system) {
  std::vector<Expression> rates;
  bool any_given = false;
  for (const std::string& name : system.sources) {
    const std::string path = "source." + name;
    rates.push_back(settings.has(path) ? settings.expression(path) : Expression{"0", path});
    any_given = any_given || settings.has(path);
  }
  return any_given ? compile_fields(settings, mesh, rates) : PointFunction{};
}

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

OutputOptions read_output(const Settings& settings, double end, Names& notices) {
  OutputOptions output{regular_times(infinity, end), {}};
  const auto limit = [&](std::string_view path, double count) {
    if (count <= most_snapshots) return;
    throw settings.error(
        path, fmt::format("gives {:.6g} snapshots, past the limit of {}", count, most_snapshots));
  };
  if (settings.has("output.interval")) {
    limit("output.interval", std::ceil(end / settings.real("output.interval")) + 1);
    output.times = regular_times(settings.real("output.interval"), end);
  }
  if (settings.has("output.times")) {
    std::vector<double> times = settings.reals("output.times");
    limit("output.times", static_cast<double>(times.size() + 2));
    if (std::ranges::adjacent_find(times, std::greater_equal()) != times.end()) {
      throw settings.error("output.times", "must increase");
    }
    if (!times.empty() && times.back() > end * (1 + 1e-12)) {
      notices.emplace_back(settings.error("output.times", "some are after time.end").what());
    }
    std::erase_if(times, [&](double time) { return time == 0 || time > end * (1 - 1e-12); });
    output.times.insert(output.times.begin() + 1, times.begin(), times.end());
  }
  for (const std::string& field : settings.names("output.fields")) {
    if (!contains(output.fields, field)) output.fields.push_back(field);
  }
  return output;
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
  Settings settings(case_keys(), document, as_written);

  problem.title = problem.name = file.stem().string();
  problem.notices.insert(problem.notices.end(), settings.notices().begin(),
                         settings.notices().end());
  for (const Key& key : case_keys()) {
    if (key.store && settings.has(key.path)) key.store(settings, key, problem);
  }
  const SystemEntry& system = system_entry(problem.equations.system);
  problem.system = system.make(problem.equations);
  settle_cfl(settings, problem);

  problem.mesh = read_mesh(comm, settings, file.parent_path(), problem.notices);
  problem.initial = read_fields(settings, problem.mesh, system, "initial");
  for (const auto& path : read_paths(settings, "initial.file", file.parent_path()))
    problem.initial_file = path;
  problem.source = read_source(settings, problem.mesh, system);
  problem.exact = read_fields(settings, problem.mesh, system, "exact");
  problem.sides = read_sides(settings, system, problem.mesh);
  if (settings.has("exact.riemann.at")) problem.exact = exact_shock_tube(settings, problem);

  problem.output = read_output(settings, problem.time.end, problem.notices);
  problem.catalyst.scripts = read_paths(settings, "catalyst.scripts", file.parent_path(),
                                        shipped_names("catalyst", ".py"));
  check_compatibility(settings, problem);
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
