#include "app/run/initial_file.hpp"

#include <algorithm>
#include <bit>

#include "base/error.hpp"
#include "base/scramble.hpp"
#include "io/output/grid_file.hpp"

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

/// Names the datasets that are not `found`. A snapshot's derived fields do not count.
std::string unused_in(const GridFileHeader& header, const SystemEntry& system, const Names& found) {
  Names unused = header.others;
  std::erase_if(unused, [&](const std::string& path) {
    return header.attributes.contains("format_version") &&
           (path.starts_with("/surfaces/") || path.starts_with("/lines/"));
  });
  for (const auto& field : header.fields) {
    const bool is_derived = header.attributes.contains("format_version") &&
                            (contains(system.all_fields(), field.first) || field.first == "solid");
    if (!contains(found, field.first) && !is_derived) unused.push_back("/fields/" + field.first);
  }
  if (unused.empty()) return {};
  if (unused.size() > 12) {
    unused[11] = fmt::format("and {} more", unused.size() - 11);
    unused.resize(12);
  }
  return "nothing reads " + join(unused);
}

Names fields_in(const GridFileHeader& header, const Problem& problem) {
  const SystemEntry& system = problem.entry;
  const auto lacking = [&](const std::string& what) {
    const std::string unused = unused_in(header, system, field_names(system.variables));
    return bad_input("it has {}{}{}", what, unused.empty() ? "" : ", and ", unused);
  };
  Names found;
  for (const Variable& variable : system.variables) {
    // The pressure of an isothermal gas is the case's own, while a file may hold the mass of a
    // material.
    if (variable.is_dependent &&
        (variable.role == Role::positive || variable.role == Role::coefficient ||
         !header.fields.contains(variable.primitive)))
      continue;
    if (header.fields.contains(variable.primitive)) {
      found.emplace_back(variable.primitive);
    } else if (variable.role == Role::depth && header.fields.contains("eta")) {
      found.emplace_back("eta");
    } else if (!variable.is_velocity() && !contains(problem.scalars, variable.primitive)) {
      throw lacking(fmt::format("no /fields/{}", variable.primitive));
    }
  }
  if (system.family == Family::vorticity && header.fields.contains("vorticity")) {
    found.emplace_back("vorticity");
  }
  if (found.empty()) throw lacking("neither /fields/u nor /fields/v");
  for (const std::string& field : found) {
    const auto& [shape, obstacle, precision] = header.fields.at(field);
    check_shape(field, shape, problem.mesh);
    if (!obstacle.empty()) throw bad_input("/fields/{} {}", field, obstacle);
  }
  if (const std::string difference = header.compare_faces(problem.mesh); !difference.empty()) {
    throw bad_input("{}", difference);
  }
  return found;
}

std::string notice_of(const GridFileHeader& header, const Problem& problem, const Names& found) {
  const SystemEntry& system = problem.entry;
  const std::string unused = unused_in(header, system, found);
  const auto is_found = [&](const std::string& scalar) { return contains(found, scalar); };
  if (unused.empty() && std::ranges::all_of(problem.scalars, is_found)) return {};
  std::string notice =
      fmt::format("initial.file: {} in {}", unused.empty() ? "a scalar is missing" : unused,
                  problem.initial_file.string());
  for (const Variable& variable : system.variables) {
    if (!variable.is_dependent && variable.role != Role::depth &&
        !contains(found, variable.primitive))
      notice += fmt::format("; with no /fields/{0}, {0} starts at 0", variable.primitive);
  }
  return notice;
}

}  // namespace

Names initial_file_fields(const Communicator& comm, const Problem& problem, Names& notices) {
  std::string notice;
  const std::string fields = comm.from_root([&] {
    try {
      const GridFileHeader header = read_header(problem.initial_file);
      const Names found = fields_in(header, problem);
      notice = notice_of(header, problem, found);
      return join(found, " ");
    } catch (const Error& error) {
      throw bad_input("initial.file: cannot start from {}: {}", problem.initial_file.string(),
                      error.what());
    }
  });
  comm.broadcast(notice, 0);
  if (!notice.empty()) notices.push_back(notice);
  return split(fields, ' ');
}

std::string digest_of(const Grid& grid, const CellFunction& values) {
  std::uint64_t sum = 0;
  for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
    for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
      std::array<double, max_variables> cell{};
      values(i, j, cell.data());
      // Checkpoints hold this sum, so the 8 must stay.
      auto place = static_cast<std::uint64_t>(std::int64_t{j} * grid.mesh().x.cells() + i) * 8;
      for (const double value : cell) {
        ++place;
        if (value != 0) sum += scramble(std::bit_cast<std::uint64_t>(value), place);
      }
    }
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, grid.comm().get()));
  return fmt::format("{:016x}", sum);
}

CellFunction read_initial_file(const Grid& grid, const Problem& problem, const Names& fields) {
  Names order = field_names(problem.entry.variables);
  if (contains(fields, "vorticity")) order.emplace_back("vorticity");
  Completion from_level;
  if (problem.entry.has(Feature::bed) && contains(fields, "eta")) {
    order.front() = "eta";
    from_level = problem.physics.depth_from_level();
  }
  Names datasets;
  for (const std::string& field : fields) datasets.push_back("fields/" + field);
  const auto blocks = std::make_shared<std::vector<std::vector<double>>>(order.size());
  read_grid_file(grid, problem.initial_file, datasets,
                 [&](std::size_t k, std::span<double> values) {
                   (blocks->begin() + (std::ranges::find(order, fields[k]) - order.begin()))
                       ->assign(values.begin(), values.end());
                 });
  return [blocks, from_level, block = grid.block(), &mesh = grid.mesh(),
          complete = problem.physics.complete](int i, int j, double* values) {
    const std::ptrdiff_t cell =
        std::ptrdiff_t{j - block.y.begin} * block.x.size() + (i - block.x.begin);
    for (const bool again : {false, true}) {  // what the file holds wins over what follows from it
      double* value = values;
      for (const std::vector<double>& field : *blocks) {
        if (!again || !field.empty()) *value = field.empty() ? 0 : field[cell];
        ++value;
      }
      if (again || !complete || is_solid(mesh, {i, j})) return;
      if (from_level) from_level(center_of(mesh, {i, j}), 0, values);
      complete("initial.file", center_of(mesh, {i, j}), values);
      if (from_level) return;
    }
  };
}

}  // namespace slipline
