#include "app/run/field_access.hpp"

#include "base/error.hpp"
#include "expr/tokens.hpp"
#include "mesh/cut_mesh.hpp"
#include "mesh/gather.hpp"

namespace slipline {

Names FieldAccess::readable() const {
  const Problem& problem = loop_.problem();
  Names names = problem.entry.all_fields();
  for (const auto& defined : problem.output.defined) {
    if (!contains(names, defined.first)) names.push_back(defined.first);
  }
  if (problem.mesh.cuts && !contains(names, "solid")) names.emplace_back("solid");
  return names;
}

Names FieldAccess::settable() const {
  Names names;
  for (const Variable& variable : loop_.problem().system->variables()) {
    if (!variable.is_dependent) names.emplace_back(variable.primitive);
  }
  return names;
}

bool FieldAccess::is_projected(std::string_view name) const {
  return loop_.problem().entry.family == Family::projection && (name == "u" || name == "v");
}

std::vector<double> FieldAccess::get(std::string_view name) const {
  if (const Names known = readable(); is_name(name) && !contains(known, name) &&
                                      !loop_.problem().definitions.contains(name) &&
                                      !contains(field_variables, name))
    throw bad_input("there is no field '{}' (one of: {})", name, join(known));
  if (is_projected(name) && holds_velocity()) return velocity_[name == "u" ? 0 : 1].values;
  return loop_.field(name);
}

std::vector<double> FieldAccess::gather(std::string_view name) const {
  return gather_cells(loop_.grid(), get(name), Receivers::all);
}

void FieldAccess::check(std::string_view name, std::span<const double> values) const {
  const Grid& grid = loop_.grid();
  const std::string roots = grid.comm().from_root([&] { return std::string(name); });
  grid.comm().agree([&] {
    if (name != roots)
      throw bad_input("rank 0 sets '{}', and rank {} '{}'", roots, grid.comm().rank(), name);
    if (const Names known = settable(); !contains(known, name))
      throw bad_input("the field '{}' cannot be set (one of: {})", name, join(known));
    if (values.size() != grid.cells()) {
      throw bad_input("{}: rank {} has {} cells, and was given {} values", name, grid.comm().rank(),
                      grid.cells(), values.size());
    }
    auto value = values.begin();
    for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
      for (int i = grid.block().x.begin; i < grid.block().x.end; ++i, ++value) {
        if (!std::isfinite(*value) && !is_solid(grid.mesh(), {i, j}))
          throw bad_input("{}: the value is not finite in {}", name,
                          grid.mesh().describe_cell(i, j));
      }
    }
  });
}

void FieldAccess::set(std::string_view name, std::span<const double> given) {
  check(name, given);
  const Grid& grid = loop_.grid();
  std::vector<double> values = get(name);
  // Projecting a velocity again would change it a little, even if it is the same.
  bool differs = false;
  std::size_t cell = 0;
  for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
    for (int i = grid.block().x.begin; i < grid.block().x.end; ++i, ++cell) {
      if (is_solid(grid.mesh(), {i, j}) || values[cell] == given[cell]) continue;
      values[cell] = given[cell];
      differs = true;
    }
  }
  if (grid.comm().reduce(differs ? 1 : 0, MPI_MAX) == 0) return;

  const Names names = field_names(loop_.problem().system->variables());
  const auto variable = static_cast<int>(position_of(names, name));
  if (!is_projected(name)) return loop_.assign({{variable, std::move(values)}});

  std::vector<NewValues> velocity{{0, get("u")}, {1, get("v")}};
  velocity[static_cast<std::size_t>(variable)].values = std::move(values);
  loop_.assign(velocity);
  velocity_ = std::move(velocity);
  velocity_step_ = loop_.frame().step;
}

}  // namespace slipline
