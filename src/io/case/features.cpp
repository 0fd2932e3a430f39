#include "io/case/features.hpp"

#include "io/case/read_motion.hpp"
#include "io/case/reasons.hpp"
#include "numerics/methods/methods.hpp"
#include "physics/boundaries/types.hpp"
#include "physics/typed/typed_rows.hpp"

namespace slipline {
namespace {

/// One value of a key that chooses a part of the case, or one term.
struct Part {
  std::string name;
  Features offers;
  Advice advice{};
};

enum class PartKind { system, method, integrator, projection, term };

struct PartTable {
  PartKind kind;
  const char* title;
  std::string key;  ///< that chooses one of the parts; empty for the terms, which add up
  std::vector<Part> parts;
};

template <class Table>
std::vector<Part> parts_of(const Table& table) {
  std::vector<Part> parts;
  for (const auto& entry : table) {
    parts.push_back({entry.name, entry.offers});
    if constexpr (requires { entry.advice; }) parts.back().advice = entry.advice;
  }
  return parts;
}

std::vector<PartTable> part_tables() {
  return {
      {PartKind::system, "Systems", "equations.system", parts_of(system_table())},
      {PartKind::method, "Methods", "scheme.method", parts_of(method_table())},
      {PartKind::integrator, "Integrators", "time.integrator", parts_of(integrator_table())},
      {PartKind::projection,
       "Projections",
       "scheme.projection",
       {{"compact",
         {Feature::stretched_grid, Feature::closed_sides, Feature::bodies, Feature::axisymmetry}},
        {"wide", {}}}},
      {PartKind::term, "Terms", "", parts_of(term_table())}};
}

struct FeatureEntry {
  Feature feature;
  const char* words;
  std::set<PartKind> asked;  ///< the kinds of part that must offer the feature
  /// What the parts that offer it do, as in "muscl and hancock take one": for one part, and for
  /// several.
  std::array<const char*, 2> verb{"takes one", "take one"};
};

const std::vector<FeatureEntry>& feature_table() {
  using Kind = PartKind;
  static const std::vector<FeatureEntry> table{
      {Feature::one_dimension, "a 1D grid", {Kind::system}},
      {Feature::scalars, "a scalar", {Kind::system}},
      {Feature::incompressible, "incompressible flow", {Kind::method}},
      {Feature::bed, "shallow water", {Kind::method}, {"takes it", "take it"}},
      {Feature::varying_flux, "a law's flux that reads x, y or t", {Kind::method}},
      {Feature::jumping_flux, "a law's flux that jumps in space", {Kind::method}},
      {Feature::stretched_grid, "a non-uniform grid", {Kind::method, Kind::projection}},
      {Feature::closed_sides, "a side that is not periodic", {Kind::projection}},
      {Feature::axisymmetry,
       "axisymmetric flow",
       {Kind::system, Kind::method, Kind::projection, Kind::term},
       {"is", "are"}},
      {Feature::swirl, "swirl", {Kind::system}, {"takes it", "take it"}},
      {Feature::materials, "a second material", {Kind::system, Kind::method}},
      {Feature::varying_sound_speed, "a sound speed that varies", {Kind::method}},
      {Feature::varying_viscosity, "a viscosity that varies", {Kind::system}},
      {Feature::bodies, "a body", {Kind::system, Kind::method, Kind::projection, Kind::term}},
      {Feature::immersed_bodies, "a body in incompressible flow", {Kind::integrator, Kind::term}},
      {Feature::moving_bodies, "a body that moves", {Kind::system, Kind::integrator}},
      {Feature::varying_velocity, "an equations.velocity that varies", {Kind::method}},
      {Feature::hydrostatic_rest, "an atmosphere at rest", {Kind::method}},
      {Feature::implicit_diffusion, "implicit diffusion", {Kind::system, Kind::integrator}},
      {Feature::stiff_sources, "a stiff source", {Kind::integrator}},
      {Feature::unsteady_openings,
       "an inlet, outlet or mean velocity of incompressible flow that changes with time",
       {Kind::integrator}},
  };
  return table;
}

/// The features that a case uses, each with the key that brings it in, if there is one. The
/// conditions of the keys have seen to scalars, incompressible flow and implicit diffusion, and a
/// method that cannot keep an atmosphere at rest gets only a notice.
std::map<Feature, std::string> features_in_use(const Problem& problem, const Names& bodies) {
  const Mesh& mesh = problem.mesh;
  const bool is_incompressible = problem.entry.has(Feature::incompressible);
  const auto changes = [](const Segment& segment) {
    return moves(segment) || (segment.is_opening() && segment.values.unsteady);
  };
  std::map<Feature, std::string> used;
  if (mesh.dimensions == 1) used[Feature::one_dimension];
  if (!mesh.uniform()) used[Feature::stretched_grid];
  if (!mesh.x.periodic() || !mesh.y.periodic()) used[Feature::closed_sides];
  if (mesh.is_curved()) used[Feature::axisymmetry] = "equations.geometry";
  if (problem.entry.has(Feature::bed)) used[Feature::bed];
  if (const TypedRows* typed = problem.system->typed()) {
    if ((typed->law().as_typed.program.reads() & ~reads_fields) != 0) used[Feature::varying_flux];
    if (!typed->law().jumping.empty()) used[Feature::jumping_flux];
  }
  if (problem.system->materials() > 0) used[Feature::materials];
  if (!problem.equations.varying_sound_speed.empty())
    used[Feature::varying_sound_speed] = "equations.sound_speed";
  if (problem.physics.diffusivities.varying_viscosity)
    used[Feature::varying_viscosity] = "equations.viscosity";
  if (!bodies.empty()) used[Feature::bodies] = "bodies." + bodies.front();
  if (!bodies.empty() && is_incompressible) used[Feature::immersed_bodies] = used[Feature::bodies];
  if (problem.time.sources == Stepping::implicitly) used[Feature::stiff_sources] = "time.sources";
  if (problem.physics.velocity) used[Feature::varying_velocity];
  if (is_incompressible && any_segment(problem.sides, &Segment::is_opening) &&
      any_segment(problem.sides, changes))
    used[Feature::unsteady_openings];
  if (problem.physics.mean_velocity.is_unsteady()) used[Feature::unsteady_openings];
  return used;
}

bool is_in_use(const Settings& settings, const Problem& problem, const PartTable& table,
               const Part& part) {
  if (!table.key.empty()) return settings.has(table.key) && settings.text(table.key) == part.name;
  return std::ranges::any_of(problem.physics.terms,
                             [&](const TermModel& term) { return term.entry->name == part.name; });
}

std::string refusal(const FeatureEntry& feature, const PartTable& table, const Part& part) {
  std::string text = fmt::format("{} is not supported with {}{}{}", feature.words, table.key,
                                 table.key.empty() ? "" : " = ", part.name);
  if (part.advice.contains(feature.feature)) return text + "; " + part.advice.at(feature.feature);
  if (table.key.empty()) return text;
  const Names others = offering(table.parts, {feature.feature});
  return fmt::format("{}; {} {}", text, list_in_words(others),
                     feature.verb[others.size() == 1 ? 0 : 1]);
}

/// The Reasons that concern the parts of a table, as a list in Markdown.
std::string why_not(const PartTable& table) {
  std::string text;
  for (const auto& [rows, parts, why] : reason_table()) {
    const auto is_here = [&](const std::string& part) {
      return find_named(table.parts, part) != nullptr;
    };
    if (!std::ranges::all_of(parts, is_here)) continue;
    Names quoted;
    for (const std::string& part : parts)
      quoted.push_back(table.key.empty() ? part : "`" + part + "`");
    text += fmt::format("- **{}** ({}): {}\n", join(quoted), join(rows, "; "), why);
  }
  return "\n" + text;
}

/// A row of a table in Markdown: `label`, and then whether each of `parts` offers `features`.
std::string table_row(const std::string& label, const std::vector<Part>& parts,
                      const Features& features) {
  std::string row = "| " + label + " |";
  for (const Part& part : parts)
    row += std::ranges::includes(part.offers, features) ? " yes |" : " - |";
  return row + "\n";
}

}  // namespace

void check_features(const Settings& settings, const Problem& problem, const Names& bodies) {
  std::map<Feature, std::string> used = features_in_use(problem, bodies);
  for (const std::string& name : bodies) {
    if (body_moves(settings, problem, name))
      used.try_emplace(Feature::moving_bodies, "bodies." + name);
  }
  const std::vector<PartTable> tables = part_tables();
  for (const FeatureEntry& feature : feature_table()) {
    const auto use = used.find(feature.feature);
    for (const PartTable& table : tables) {
      if (use == used.end() || !feature.asked.contains(table.kind)) continue;
      for (const Part& part : table.parts) {
        if (part.offers.contains(feature.feature) || !is_in_use(settings, problem, table, part))
          continue;
        throw settings.error(use->second.empty() ? table.key : use->second,
                             refusal(feature, table, part));
      }
    }
  }
}

std::string markdown_compatibility() {
  std::string text =
      "# What works with what\n\n"
      "Written by `slipline list compatibility`. A case has one system, one method and one "
      "integrator, and any "
      "terms; incompressible flow also has a projection. A case can use a feature if each of its "
      "parts has "
      "\"yes\" in that row, or has no such row. Any other case is refused before its first step, "
      "except "
      "that a method which cannot keep an atmosphere at rest only gets a notice.\n\n"
      "The list under each table says why a part lacks a feature. Axisymmetric flow stands for "
      "cylindrical and spherical flow too, but a sphere has no swirl. A body needs a 2D grid.\n";
  for (const PartTable& table : part_tables()) {
    text += fmt::format("\n## {}\n\n| {} |", table.title,
                        table.key.empty() ? "" : "`" + table.key + "`");
    for (const Part& part : table.parts)
      text += fmt::format(table.key.empty() ? fmt::runtime(" {} |") : fmt::runtime(" `{}` |"),
                          part.name);
    text += "\n|" + join(Names(table.parts.size() + 1, " --- |"), "") + "\n";
    for (const FeatureEntry& feature : feature_table()) {
      if (feature.asked.contains(table.kind))
        text += table_row(feature.words, table.parts, {feature.feature});
    }
    if (table.kind == PartKind::system) {
      for (const TermEntry& term : term_table())
        text += table_row(term.name, table.parts, term.needs);
      for (const BoundaryType& type : boundary_table())
        text += table_row(fmt::format("a side of type `{}`", type.name), table.parts, type.needs);
    }
    text += why_not(table);
  }
  return text;
}

}  // namespace slipline
