#include "run/initial_file.hpp"

#include "core/error.hpp"
#include "output/grid_file.hpp"

namespace slipline {
namespace {

void check_shape(const std::string& field, const std::vector<std::size_t>& shape,
                 const Mesh& mesh) {
  const auto nx = static_cast<std::size_t>(mesh.x.cells());
  const auto ny = static_cast<std::size_t>(mesh.y.cells());
  if (shape == std::vector{ny, nx} || (ny == 1 && shape == std::vector{nx})) return;
  Names extents;
  for (const std::size_t extent : shape) extents.push_back(std::to_string(extent));
  throw bad_input("/fields/{} has the shape ({}), and the grid needs (ny, nx) = ({}, {})", field,
                  join(extents), ny, nx);
}

Names fields_in(const GridFileHeader& header, const Problem& problem) {
  const SystemEntry& system = system_entry(problem.equations.system);
  Names found;
  for (const Variable& variable : system.variables) {
    if (header.fields.contains(variable.primitive)) {
      found.emplace_back(variable.primitive);
    } else if (!variable.is_velocity()) {
      throw bad_input("it has no /fields/{}", variable.primitive);
    }
  }
  if (system.family == Family::vorticity && header.fields.contains("vorticity")) {
    found.emplace_back("vorticity");
  }
  if (found.empty()) throw bad_input("it has neither /fields/u nor /fields/v");
  for (const std::string& field : found) check_shape(field, header.fields.at(field), problem.mesh);
  if (const std::string difference = header.compare_faces(problem.mesh); !difference.empty()) {
    throw bad_input("{}", difference);
  }
  return found;
}

}  // namespace

Names initial_file_fields(const Communicator& comm, const Problem& problem) {
  const std::string fields = comm.from_root([&] {
    try {
      return join(fields_in(read_header(problem.initial_file), problem), " ");
    } catch (const Error& error) {
      throw bad_input("initial.file: cannot start from {}: {}", problem.initial_file.string(),
                      error.what());
    }
  });
  return split(fields, ' ');
}

CellFunction read_initial_file(const Grid& grid, const Problem& problem, const Names& fields) {
  Names order = field_names(system_entry(problem.equations.system).variables);
  if (contains(fields, "vorticity")) order.emplace_back("vorticity");
  Names datasets;
  for (const std::string& field : fields) datasets.push_back("fields/" + field);
  const auto blocks = std::make_shared<std::vector<std::vector<double>>>(order.size());
  read_grid_file(grid, problem.initial_file, datasets,
                 [&](std::size_t k, std::span<double> values) {
                   (blocks->begin() + (std::ranges::find(order, fields[k]) - order.begin()))
                       ->assign(values.begin(), values.end());
                 });
  return [blocks, block = grid.block()](int i, int j, double* values) {
    const std::ptrdiff_t cell =
        std::ptrdiff_t{j - block.y.begin} * block.x.size() + (i - block.x.begin);
    for (const std::vector<double>& field : *blocks)
      *values++ = field.empty() ? 0 : *(field.begin() + cell);
  };
}

}  // namespace slipline
