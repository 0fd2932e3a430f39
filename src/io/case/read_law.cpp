// The table `[law]`: its keys, and its way to a TypedLaw.
#include "expr/row_program.hpp"
#include "io/case/readers.hpp"
#include "physics/typed/typed_law.hpp"

namespace slipline {
namespace {

std::vector<Expression> list_at(const Settings& settings, const std::string& path) {
  return settings.has(path) ? settings.expressions(path) : std::vector<Expression>();
}

void check_length(const Settings& settings, const std::string& path, const Names& variables) {
  if (!settings.has(path) || settings.value(path).items.size() == variables.size()) return;
  throw settings.error(path,
                       fmt::format("must have an item for each of the variables {}, and has {}",
                                   list_in_words(variables), settings.value(path).items.size()));
}

void read_vectors(const Settings& settings, LawText& law) {
  const Names& variables = law.variables;
  const std::string path = "law.vectors";
  if (!settings.has(path)) return;
  Names used;
  for (const Value& pair : settings.value(path).items) {
    const auto is_text = [](const Value& item) { return item.is(Value::Kind::text); };
    const bool is_short = pair.items.size() == 1;
    if (!pair.is(Value::Kind::array) || (pair.items.size() != 2 && !is_short) ||
        !std::ranges::all_of(pair.items, is_text))
      throw settings.error(path,
                           R"(each vector is a pair of names, as in [["hu", "hv"]], or one name)");
    for (const Value& item : pair.items) {
      if (!contains(variables, item.text))
        throw settings.error(path, fmt::format("'{}' is not among law.variables{}", item.text,
                                               suggestion(item.text, variables)));
      if (contains(used, item.text))
        throw settings.error(path, fmt::format("has '{}' twice", item.text));
      used.push_back(item.text);
    }
    const auto number = [&](const Value& item) {
      return static_cast<int>(position_of(variables, item.text));
    };
    if (is_short) {
      law.odd.push_back(number(pair.items.front()));
    } else {
      law.vectors.push_back({number(pair.items.front()), number(pair.items.back())});
    }
  }
}

}  // namespace

std::shared_ptr<const TypedLaw> read_law(const Settings& settings) {
  LawText text;
  text.variables = settings.names("law.variables");
  for (const char* path : {"law.flux_x", "law.flux_y", "law.diffusivity"})
    check_length(settings, path, text.variables);
  for (const Axis axis : both_axes) {
    if (axis == Axis::y && read_dimensions(settings) == 1) break;
    const std::string path = fmt::format("law.speeds_{}", name(axis));
    text.fluxes[axis] = list_at(settings, fmt::format("law.flux_{}", name(axis)));
    text.speeds[axis] = list_at(settings, path);
    if (settings.has(path) &&
        text.speeds[axis].size() < std::min<std::size_t>(text.variables.size(), 2))
      throw settings.error(
          path, "needs the speeds of the slowest and the fastest wave, with their signs");
  }
  read_vectors(settings, text);
  text.positives = list_at(settings, "law.positive");
  return compile_law(settings.definitions(), std::move(text));
}

void read_coefficients(Problem& problem) {
  const TypedLaw& law = *problem.equations.law;
  if (!law.coefficients) return;
  problem.physics.complete = [program = std::make_shared<RowProgram>(law.coefficients.program),
                              first = law.size(), label = law.text.fluxes.x.front().label,
                              mesh = problem.mesh](const std::string& /*origin*/, Point place,
                                                   double* w) {
    const std::array<Coefficient, CellFormula::first_field> variables{
        {{nullptr, place.x},
         {nullptr, place.y},
         {},
         {nullptr, mesh.x.width_at(place.x)},
         {nullptr, mesh.y.width_at(place.y)}}};
    if (program->run(variables, 1, {w + first, 1})) return;
    throw bad_input(
        "{}: a part of the law that depends on the place is not finite at x = {:.6g}, y = {:.6g}",
        label, place.x, place.y);
  };
}

}  // namespace slipline
