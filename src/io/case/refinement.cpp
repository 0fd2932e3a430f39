#include "base/error.hpp"
#include "io/case/definitions.hpp"
#include "io/case/problem.hpp"

namespace slipline {

Names refinement(const Problem& problem, int cells) {
  const Value document = parse_toml(problem.resolved, problem.name);
  const double factor = static_cast<double>(cells) / problem.mesh.x.cells();
  Names overrides;
  const auto rescale = [&](const std::string& path, std::string_view operation, double by) {
    const Value* value = document.find(path);
    if (value == nullptr) return;
    overrides.push_back(
        fmt::format("{}=({}) {} {}", path, read_expression(*value, path).text, operation, by));
  };
  for (const Axis axis : both_axes) {
    if (axis == Axis::y && problem.mesh.dimensions == 1) break;
    const std::string table = fmt::format("grid.{}.", name(axis));
    if (document.find(table + "faces") != nullptr) {
      throw bad_input("{}faces: a list of faces cannot be refined; give range, cells and a spacing",
                      table);
    }
    if (document.find(table + "core") != nullptr) {
      rescale(table + "width", "/", factor);
      rescale(table + "ratio", "^", 1 / factor);
      continue;
    }
    const double count = std::max(1.0, std::round(factor * problem.mesh[axis].cells()));
    overrides.push_back(fmt::format("{}cells={}", table, count));
    rescale(table + "ratio", "^", problem.mesh[axis].cells() / count);
  }
  rescale("time.dt", "/", problem.physics.reach() > 0 ? factor * factor : factor);
  rescale("time.max_dt", "/", factor);
  return overrides;
}

}  // namespace slipline
