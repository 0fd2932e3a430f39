// The tables `[output]` and `[measure]`.
#include <algorithm>

#include "io/analysis/probe.hpp"
#include "io/case/readers.hpp"
#include "numerics/time/schedule.hpp"

namespace slipline {
namespace {

/// What five digits can number.
constexpr double most_snapshots = 100'000;

std::vector<double> read_times(const Settings& settings, double end, Names& notices) {
  std::vector<double> all = regular_times(infinity, end);
  const auto limit = [&](std::string_view path, double count) {
    if (count <= most_snapshots) return;
    throw settings.error(
        path, fmt::format("gives {:.6g} snapshots, past the limit of {}", count, most_snapshots));
  };
  if (settings.has("output.interval")) {
    limit("output.interval", std::ceil(end / settings.real("output.interval")) + 1);
    all = regular_times(settings.real("output.interval"), end);
  }
  if (settings.has("output.times")) {
    std::vector<double> times = settings.reals("output.times");
    limit("output.times", static_cast<double>(times.size() + 2));
    if (std::ranges::adjacent_find(times, std::greater_equal()) != times.end()) {
      throw settings.error("output.times", "must increase");
    }
    if (!times.empty() && times.back() > end * (1 + 1e-12)) {
      notices.push_back(settings.notice("output.times", "some are after time.end"));
    }
    std::erase_if(times, [&](double time) { return time == 0 || time > end * (1 - 1e-12); });
    all.insert(all.begin() + 1, times.begin(), times.end());
  }
  return all;
}

/// A field of the system wins over a definition of its name, since a case may well define `rho` for
/// its initial data. It does so in any letter case, unless the definition reads fields itself.
Names read_field_list(const Settings& settings, const std::string& path, Problem& problem) {
  Names fields;
  for (std::string name : settings.names(path)) {
    if (problem.mesh.cuts && name == "solid") continue;
    if (!contains(problem.entry.all_fields(), name)) {
      const Expression& definition = settings.definitions().at(name);
      CellFormula formula = problem.compile({name, definition.label});
      if (formula.fields.empty() && contains(problem.entry.all_fields(), canonical(name))) {
        name = canonical(name);
      } else {
        problem.output.defined[name] = std::move(formula);
      }
    }
    if (!contains(fields, name)) fields.push_back(name);
  }
  if (problem.mesh.cuts && !settings.names(path).empty()) fields.emplace_back("solid");
  return fields;
}

/// Every picture shows the bodies, so `solid` gets one of its own only on request.
Names read_drawn_fields(const Settings& settings, Problem& problem) {
  const std::string path = settings.has("catalyst.fields") ? "catalyst.fields" : "output.fields";
  Names fields = read_field_list(settings, path, problem);
  if (!contains(settings.names(path), "solid")) std::erase(fields, "solid");
  return fields;
}

PerAxis<double> read_probe(const Settings& settings, const std::string& path, const Mesh& mesh) {
  std::vector<double> place = settings.reals(path);
  if (place.size() == 1 && mesh.dimensions == 1) place.push_back(mesh.y.center(0));
  if (place.size() != 2) {
    throw settings.error(path, fmt::format("expected [x, y], not an array of {}", place.size()));
  }
  for (const Axis axis : both_axes) {
    const std::vector<double>& faces = mesh[axis].faces();
    const double position = place[index(axis)];
    const double rounding = 1e-14 * mesh[axis].length();
    if (position >= faces.front() - rounding && position <= faces.back() + rounding) continue;
    throw settings.error(path, fmt::format("{} = {} is outside the grid, which runs from {} to {}",
                                           name(axis), position, faces.front(), faces.back()));
  }
  if (!has_moving_bodies(mesh) && probe_weights(mesh, {place[0], place[1]}).empty())
    throw settings.error(path, "lies inside a body");
  return {place[0], place[1]};
}

void read_flux(const Settings& settings, const std::string& table, const Problem& problem,
               Measure& measure) {
  const std::vector<Variable>& variables = problem.system->variables();
  const auto variable =
      std::ranges::find(variables, settings.text(table + "flux"), &Variable::conserved);
  const std::string& side = settings.text(table + "side");
  measure.variable = static_cast<int>(variable - variables.begin());
  measure.side =
      *std::ranges::find_if(all_sides, [&](SidePlace each) { return side_name(each) == side; });
  const Role normal = measure.side.normal == Axis::x ? Role::x_velocity : Role::y_velocity;
  if (problem.entry.family == Family::projection && variable->role == normal) {
    measure.formula = CellFormula::of_field("p");
  }
}

}  // namespace

void read_output(const Settings& settings, Problem& problem) {
  OutputOptions& output = problem.output;
  output.times = read_times(settings, problem.time.end, problem.notices);
  if (problem.mesh.cuts) output.defined["solid"] = problem.compile({"0", "solid"});
  if (problem.entry.has(Feature::temperature)) {
    output.defined["T"] = problem.compile({"T", settings.definitions().at("T").label});
  }
  output.fields = read_field_list(settings, "output.fields", problem);
  if (settings.has("catalyst.scripts"))
    problem.catalyst.fields = read_drawn_fields(settings, problem);
  for (const SidePlace side : all_sides) {
    if (!settings.has("output.surfaces") ||
        !contains(settings.names("output.surfaces"), side_name(side)))
      continue;
    if (problem.mesh[side.normal].periodic())
      throw settings.error("output.surfaces",
                           side_name(side) + " is periodic, and so is no surface");
    if (problem.mesh.cuts && find_named(problem.mesh.cuts->bodies(), side_name(side)) != nullptr)
      throw settings.error("output.surfaces", side_name(side) + " is also the name of a body");
    output.surfaces.push_back(side);
  }
  if (!settings.has("output.average.fields")) return;
  output.averaged = read_field_list(settings, "output.average.fields", problem);
  if (output.averaged.empty()) throw settings.error("output.average.fields", "names no field");
  if (output.average_from >= problem.time.end) {
    problem.notices.push_back(
        settings.notice("output.average.from", "is not before time.end, so nothing is averaged"));
  }
}

std::vector<Measure> read_measures(const Settings& settings, const Problem& problem,
                                   const Names& names) {
  const Names kinds{"integral", "mean", "min", "max", "probe", "flux"};  // as in Measure::Kind
  std::vector<Measure> measures;
  for (const std::string& name : names) {
    const std::string table = "measure." + name + ".";
    Names given = kinds;
    std::erase_if(given, [&](const std::string& kind) { return !settings.has(table + kind); });
    if (given.size() != 1) {
      throw settings.error("measure." + name,
                           fmt::format("needs just one of {}, and has {}", join(kinds),
                                       given.empty() ? "none" : join(given, " and ")));
    }
    Measure& measure = measures.emplace_back(Measure{
        name, static_cast<Measure::Kind>(std::ranges::find(kinds, given[0]) - kinds.begin())});
    if (measure.kind == Measure::Kind::flux) {
      read_flux(settings, table, problem, measure);
    } else {
      measure.formula = problem.compile(settings.expression(table + given[0]));
    }
    if (measure.kind == Measure::Kind::probe)
      measure.at = read_probe(settings, table + "at", problem.mesh);
  }
  return measures;
}

}  // namespace slipline
