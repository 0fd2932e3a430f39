#include "app/run/initial_file.hpp"

#include <algorithm>
#include <bit>

#include "app/run/regrid.hpp"
#include "base/error.hpp"
#include "base/scramble.hpp"
#include "io/output/grid_file.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {
namespace {

/// The faces of the file's grid. An axis that it lacks is the case's, and one row fills all.
PerAxis<std::vector<double>> faces_in(const GridFileHeader& header, const Names& fields,
                                      const Mesh& mesh) {
  PerAxis<std::vector<double>> faces = header.faces;
  for (const Axis axis : both_axes) {
    if (faces[axis].empty()) faces[axis] = mesh[axis].faces();
  }
  const std::vector<std::size_t>& shape = header.fields.at(fields.front()).shape;
  const bool is_row = shape.size() == 1 || (shape.size() == 2 && shape.front() == 1);
  if (is_row && !header.faces.x.empty() && header.faces.y.size() <= 2)
    faces.y = {mesh.y.faces().front(), mesh.y.faces().back()};
  return faces;
}

bool is_on_this_grid(const GridFileHeader& header, const Names& fields, const Mesh& mesh) {
  GridFileHeader whole = header;
  whole.faces = faces_in(header, fields, mesh);
  return whole.compare_faces(mesh).empty();
}

void check_grid(const GridFileHeader& header, const Names& fields, const Mesh& mesh) {
  const PerAxis<std::vector<double>> faces = faces_in(header, fields, mesh);
  const std::size_t nx = faces.x.size() - 1;
  const std::size_t ny = faces.y.size() - 1;
  for (const std::string& field : fields) {
    const std::vector<std::size_t>& shape = header.fields.at(field).shape;
    if (shape == std::vector{ny, nx} || (ny == 1 && shape == std::vector{nx})) continue;
    Names extents;
    for (const std::size_t extent : shape) extents.push_back(std::to_string(extent));
    std::string advice =
        header.faces.x.empty() ? "; on another grid, /x and /y must hold its faces" : "";
    if (!shape.empty() && shape.front() == header.faces.y.size())
      advice = "; /y must hold the faces, not the centres";
    if (!shape.empty() && shape.back() == header.faces.x.size())
      advice = "; /x must hold the faces, not the centres";
    throw bad_input("/fields/{} has the shape ({}), and the grid needs (ny, nx) = ({}, {}){}",
                    field, join(extents), ny, nx, advice);
  }
  for (const Axis axis : both_axes) {
    const std::vector<double>& theirs = faces[axis];
    const std::vector<double>& ours = mesh[axis].faces();
    if (theirs.size() < 2 || std::ranges::adjacent_find(theirs, [](double a, double b) {
                               return !(a < b);
                             }) != theirs.end())
      throw bad_input("/{} must increase", name(axis));
    const double rounding =
        max(1e-12, 2 * header.face_precision[axis]) * (abs(ours.front()) + abs(ours.back()));
    if (theirs.front() <= ours.front() + rounding && theirs.back() >= ours.back() - rounding)
      continue;
    throw bad_input("it runs from {0} = {1} to {2}, which does not cover grid.{0}, from {3} to {4}",
                    name(axis), theirs.front(), theirs.back(), ours.front(), ours.back());
  }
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
  check_grid(header, found, problem.mesh);
  for (const std::string& field : found) {
    const std::string& obstacle = header.fields.at(field).obstacle;
    if (!obstacle.empty()) throw bad_input("/fields/{} {}", field, obstacle);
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

/// A block of values for each variable. It is empty for one that the file lacks.
using Blocks = std::vector<std::vector<double>>;

/// Sets `values` to a cell of `blocks`, and has `complete` fill in what follows from them. What the
/// file holds wins over that.
template <class Complete>
void read_state(const Blocks& blocks, std::size_t cell, double* values, Complete complete) {
  for (std::size_t v = 0; v < blocks.size(); ++v)
    values[v] = blocks[v].empty() ? 0 : blocks[v][cell];
  if (!complete()) return;
  for (std::size_t v = 0; v < blocks.size(); ++v) {
    if (!blocks[v].empty()) values[v] = blocks[v][cell];
  }
}

/// Of the file's `cells`; empty if it has no bodies.
std::vector<double> solid_shares(const Problem& problem, const GridFileHeader& header,
                                 const Names& fields, const Box& cells) {
  const auto solid = header.fields.find("solid");
  if (solid == header.fields.end() || solid->second.shape != header.fields.at(fields.front()).shape)
    return {};
  return read_window(problem.initial_file, "fields/solid", cells);
}

/// This rank's cells of the variables `order`, from a file on another grid. Not collective.
Blocks regridded(const Grid& grid, const Problem& problem, const GridFileHeader& header,
                 const Names& fields, const Names& order) {
  const Mesh& mesh = grid.mesh();
  // A level of the surface is no conserved variable, and a lake at rest keeps it.
  const bool is_state = order.front() != "eta";
  OldCells old(faces_in(header, fields, mesh), mesh, grid.block(),
               is_state ? problem.system.get() : nullptr,
               problem.system->materials() > 0 || !problem.scheme.fractions.empty());
  const Box& window = old.window();
  Blocks blocks(order.size());
  for (const std::string& field : fields)
    blocks[position_of(order, field)] =
        read_window(problem.initial_file, "fields/" + field, window);
  const std::vector<double> solid = solid_shares(problem, header, fields, window);
  std::size_t cell = 0;
  for (int j = window.y.begin; j < window.y.end; ++j) {
    for (int i = window.x.begin; i < window.x.end; ++i, ++cell) {
      const double fluid = solid.empty() ? 1 : 1 - solid[cell];
      PerAxis<double> place = old.center(i, j);
      for (const Axis axis : both_axes)
        place[axis] =
            std::clamp(place[axis], mesh[axis].faces().front(), mesh[axis].faces().back());
      OldCells::State state{};
      read_state(blocks, cell, state.data(), [&] {
        if (is_state && fluid > 0 && problem.physics.complete)
          problem.physics.complete("initial.file", place, state.data());
        return true;
      });
      old.add(state, fluid);
    }
  }

  for (std::vector<double>& block : blocks) block.clear();
  for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
    for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
      const OldCells::State state = old.mean_over(i, j);
      for (std::size_t v = 0; v < order.size(); ++v) {
        if (contains(fields, order[v])) blocks[v].push_back(state.at(v));
      }
    }
  }
  return blocks;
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

std::string notice_of_uncovered_cells(const Grid& grid, const Problem& problem,
                                      const Names& fields) {
  const Mesh& mesh = grid.mesh();
  double count = 0;
  grid.comm().agree([&] {
    const GridFileHeader header = read_header(problem.initial_file);
    const PerAxis<std::vector<double>> faces = faces_in(header, fields, mesh);
    const Box window = OldCells(faces, mesh, grid.block(), nullptr, false).window();
    const std::vector<double> solid = solid_shares(problem, header, fields, window);
    if (solid.empty()) return;
    const PerAxis<GridAxis> old{{faces.x, false}, {faces.y, false}};
    for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
      const std::ptrdiff_t row = old.y.cell_at(mesh.y.center(j)) - window.y.begin;
      for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
        const std::ptrdiff_t cell =
            row * window.x.size() + old.x.cell_at(mesh.x.center(i)) - window.x.begin;
        if (*(solid.begin() + cell) == 1 && (!mesh.cuts || mesh.cuts->fluid({i, j}) == 1)) ++count;
      }
    }
  });
  count = grid.comm().reduce(count, MPI_SUM);
  if (count == 0) return {};
  return fmt::format(
      "initial.file: {} has a body in {} cells where the case has fluid, so their values are only "
      "a guess",
      problem.initial_file.string(), count);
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
  const auto blocks = std::make_shared<Blocks>(order.size());
  GridFileHeader header;
  grid.comm().agree([&] { header = read_header(problem.initial_file); });
  if (is_on_this_grid(header, fields, grid.mesh())) {
    Names datasets;
    for (const std::string& field : fields) datasets.push_back("fields/" + field);
    read_grid_file(grid, problem.initial_file, datasets,
                   [&](std::size_t k, std::span<double> values) {
                     (*blocks)[position_of(order, fields[k])].assign(values.begin(), values.end());
                   });
  } else {
    grid.comm().agree([&] { *blocks = regridded(grid, problem, header, fields, order); });
  }
  return [blocks, from_level, block = grid.block(), &mesh = grid.mesh(),
          complete = problem.physics.complete](int i, int j, double* values) {
    const auto cell = static_cast<std::size_t>(std::ptrdiff_t{j - block.y.begin} * block.x.size() +
                                               (i - block.x.begin));
    read_state(*blocks, cell, values, [&] {
      if (!complete || is_solid(mesh, {i, j})) return false;
      if (from_level) from_level(center_of(mesh, {i, j}), 0, values);
      complete("initial.file", center_of(mesh, {i, j}), values);
      return !from_level;
    });
  };
}

}  // namespace slipline
