#include "io/analysis/surface_reader.hpp"

#include <numeric>

#include "io/analysis/probe.hpp"
#include "mesh/bodies/chains.hpp"
#include "numerics/time/body_columns.hpp"
#include "physics/boundaries/surfaces.hpp"

namespace slipline {
namespace {

/// A wall piece by its place in the mesh, with its first number among the values.
struct PlacedPiece {
  WallPiece wall;
  std::size_t first;
};

std::vector<PlacedPiece> in_order(const std::vector<PlacedPiece>& pieces) {
  std::vector<WallPiece> walls;
  std::ranges::transform(pieces, std::back_inserter(walls), &PlacedPiece::wall);
  std::vector<PlacedPiece> ordered;
  for (const std::vector<std::size_t>& chain : chains_of(walls)) {
    for (const std::size_t k : chain) ordered.push_back(pieces[k]);
  }
  return ordered;
}

void add_surface(const std::string& name, const std::vector<PlacedPiece>& pieces,
                 const Names& quantities, const std::vector<double>& values, NamedArrays& arrays) {
  const auto add = [&](const std::string& quantity, auto value) {
    const std::string path = name + "/" + quantity;
    for (const PlacedPiece& piece : pieces) arrays[path].push_back(value(piece) + 0.0);
  };
  add("x", [](const PlacedPiece& piece) { return piece.wall.middle().x; });
  add("y", [](const PlacedPiece& piece) { return piece.wall.middle().y; });
  add("normal_x", [](const PlacedPiece& piece) { return -piece.wall.normal().x; });
  add("normal_y", [](const PlacedPiece& piece) { return -piece.wall.normal().y; });
  add("length", [](const PlacedPiece& piece) { return piece.wall.length(); });
  for (std::size_t k = 0; k < quantities.size(); ++k)
    add(quantities[k], [&](const PlacedPiece& piece) { return values[piece.first + k]; });
}

/// The values of SolutionReader::wall_values for each face of a side, on this rank. The flux of
/// energy through a wall that slides includes its work, which is no heat.
std::vector<double> side_values(const Grid& grid, const System& system, const Side& segments,
                                SidePlace side, SolutionReader& solver, Field& state, double time) {
  const Mesh& mesh = grid.mesh();
  const Axis along = other(side.normal);
  const auto fluxes = surface_fluxes(system);
  const std::size_t count = 2 + fluxes.size();
  std::vector<double> values(count * static_cast<std::size_t>(mesh[along].cells()));
  const double outwards = side.upper ? 1 : -1;
  const auto share = [&](int k) { return open_share(mesh, cell_at_side(mesh, side, k), side); };

  const GasRows* gas = system.gas();
  const bool is_isothermal = gas != nullptr && !gas->has_energy();
  const CellWeights weights = side_weights(mesh, side);
  solver.read(state, time, {is_isothermal ? "rho" : "p"}, [&](Span cells, FieldRuns runs) {
    const auto row = weights.find(grid.global(Axis::y, cells.j));
    if (row == weights.end()) return;
    for (const auto& [column, weight] : row->second) {
      const int i = column - grid.global(Axis::x, cells.i);
      if (i < 0 || i >= cells.n) continue;
      const int k = along == Axis::x ? column : row->first;
      const std::array<double, 3> at_rest{runs[0][i], 0, 0};
      values[count * k] += (is_isothermal ? gas->pressure(at_rest.data()) : runs[0][i]) * weight /
                           (outwards * mesh[along].width(k) * share(k));
    }
  });

  const int sideways = static_cast<int>(index(along)) + (gas != nullptr ? 1 : 0);
  solver.outflow(state, time, side, [&](int local, ConstRow flux) {
    const int k = grid.global(along, local);
    const double scale = outwards / (gas != nullptr ? share(k) : 1);
    double* own = &values[count * k + 1];
    *own++ = cross(scale * *flux[sideways] * outward({along, true}), outward(side));
    const Segment& segment = segments.at(segment_at(mesh, side, segments, k, time));
    double work = 0;
    if (segment.sticks) {
      const BoundaryValues given = values_at(segment, face_of_side(mesh, side, k), time);
      work = given[sideways] * *flux[sideways];
      if (const std::optional<int> swirl = system.swirl()) work += given[*swirl] * *flux[*swirl];
    }
    for (const auto& [v, name] : fluxes)
      *own++ = -scale * (*flux[v] - (v < system.flow().size() ? work : 0));
  });
  return values;
}

}  // namespace

NamedArrays read_surfaces(const Grid& grid, const System& system, const Sides& sides,
                          const std::vector<SidePlace>& named, SolutionReader& solver, Field& state,
                          double time) {
  const Mesh& mesh = grid.mesh();
  NamedArrays arrays;
  if (!mesh.cuts && named.empty()) return arrays;
  Names quantities{"p", "shear"};
  for (const auto& [v, name] : surface_fluxes(system)) quantities.push_back(name);
  solver.fill_ghosts(state, time);

  if (mesh.cuts) {
    std::vector<std::vector<PlacedPiece>> pieces(mesh.cuts->bodies().size());
    std::size_t count = 0;
    mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
      const Point center = center_of(mesh, cut.cell);
      const PlacedPiece piece{{center + wall.from, center + wall.to, wall.body},
                              std::exchange(count, count + quantities.size())};
      if (piece.wall.length() > 1e-9 * norm(size_of(mesh, cut.cell)))
        pieces[wall.body].push_back(piece);
    });
    std::vector<double> values(count);
    solver.wall_values(state, time, values);
    grid.comm().reduce(values, MPI_SUM);
    for (std::size_t body = 0; body < pieces.size(); ++body)
      add_surface(mesh.cuts->bodies()[body].name, in_order(pieces[body]), quantities, values,
                  arrays);
  }

  for (const SidePlace side : named) {
    std::vector<double> values =
        side_values(grid, system, side_at(sides, side), side, solver, state, time);
    grid.comm().reduce(values, MPI_SUM);
    const Point forwards{-outward(side).y, outward(side).x};
    std::vector<PlacedPiece> pieces;
    for (int k = 0; k < mesh[other(side.normal)].cells(); ++k) {
      const CellIndex cell = cell_at_side(mesh, side, k);
      const Opening opening = mesh.cuts ? mesh.cuts->opening(cell, side) : Opening{};
      const double length = length_of(mesh, cell, side);
      const Point middle = face_of_side(mesh, side, k) +
                           opening.offset * length * outward({other(side.normal), true});
      const Point half = 0.5 * opening.share * length * forwards;
      if (opening.share > 0)
        pieces.push_back({{middle - half, middle + half, 0}, quantities.size() * k});
    }
    if (forwards.x + forwards.y < 0) std::ranges::reverse(pieces);
    add_surface(side_name(side), pieces, quantities, values, arrays);
  }
  return arrays;
}

}  // namespace slipline
