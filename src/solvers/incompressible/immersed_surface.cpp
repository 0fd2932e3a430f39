#include "solvers/incompressible/immersed_surface.hpp"

#include <map>

namespace slipline {
namespace {

constexpr int fit_reach = 3;  // cells

/// Calls `visit(cell, apart)` for the cells within fit_reach of one.
template <class Visit>
void each_cell_around(const Mesh& mesh, CellIndex cell, Visit visit) {
  for (int j = cell.y - fit_reach; j <= cell.y + fit_reach; ++j) {
    for (int i = cell.x - fit_reach; i <= cell.x + fit_reach; ++i) {
      const CellIndex image{mesh.x.image(i), mesh.y.image(j)};
      if ((image.x == i || mesh.x.periodic()) && (image.y == j || mesh.y.periodic()))
        visit(image, center_of(mesh, {i, j}) - center_of(mesh, cell));
    }
  }
}

/// A centre in the fluid, with the nearest point of a wall, from there.
struct WallNode {
  std::size_t first;  ///< of its values
  const WallPiece* wall = nullptr;
  Point foot{0, 0};
};

void find_foot(const Mesh& mesh, CellIndex cell, WallNode& node) {
  each_cell_around(mesh, cell, [&](CellIndex other, Point apart) {
    const CutCell* cut = mesh.cuts->cut(other);
    for (const WallPiece& wall :
         cut != nullptr ? std::span(cut->walls) : std::span<const WallPiece>()) {
      const Point point = wall.nearest_to(-1.0 * apart) + apart;
      if (node.wall == nullptr || dot(point, point) < dot(node.foot, node.foot))
        node = {node.first, &wall, point};
    }
  });
}

/// The first of three coefficients, by weighted least squares. The other two are held back a
/// little, so that too few points still give one.
class FirstCoefficient {
 public:
  void add(const std::array<double, 3>& basis, double weight, double value) {
    for (std::size_t r = 0; r < 3; ++r) {
      for (std::size_t c = 0; c < 3; ++c) matrix_[r][c] += weight * basis[r] * basis[c];
      matrix_[r][3] += weight * basis[r] * value;
    }
  }
  double solve() {
    for (std::size_t k = 2; k > 0 && matrix_[0][0] > 0; --k) {
      const double pivot = matrix_[k][k] + 1e-3 * matrix_[0][0];
      for (std::size_t r = 0; r < k; ++r) {
        const double factor = matrix_[r][k] / pivot;
        for (std::size_t c = 0; c < 4; ++c) matrix_[r][c] -= factor * matrix_[k][c];
      }
    }
    return matrix_[0][0] > 0 ? matrix_[0][3] / matrix_[0][0] : 0;
  }

 private:
  std::array<std::array<double, 4>, 3> matrix_{};
};

/// For each variable and then the pressure: its value on a piece, or if the wall holds it, its
/// derivative into the fluid.
std::vector<double> fit_piece(const Mesh& mesh, const CutCell& cut, const WallPiece& wall,
                              double time, int carried,
                              std::map<std::pair<int, int>, WallNode>& nodes,
                              const std::vector<double>& known) {
  const BoundaryCondition& condition = condition_on(mesh, wall);
  const Point inwards = -1.0 * wall.normal();
  const Point along{-inwards.y, inwards.x};
  const Point size = size_of(mesh, cut.cell);
  const auto thickness = [&](Point way) { return std::hypot(size.x * way.x, size.y * way.y); };
  std::vector<FirstCoefficient> fits(static_cast<std::size_t>(carried) + 1);
  each_cell_around(mesh, cut.cell, [&](CellIndex cell, Point apart) {
    const auto found = nodes.find({cell.y, cell.x});
    if (found == nodes.end()) return;
    WallNode& node = found->second;
    if (node.wall == nullptr) find_foot(mesh, cell, node);
    // A node behind a thin part or round a corner belongs to another stretch of the surface.
    if (node.wall == nullptr || node.wall->body != wall.body ||
        dot(node.wall->normal(), wall.normal()) < 0.3)
      return;
    const double depth = norm(node.foot) / thickness(inwards);
    const double aside = dot(apart + node.foot - wall.middle(), along) / thickness(along);
    const double weight = std::exp(-0.5 * (square(depth) + square(aside)));
    const BoundaryValues given =
        values_on(mesh, *node.wall, center_of(mesh, cell) + node.foot, time);
    for (int v = 0; v <= carried; ++v) {
      const double value = known[node.first + v];
      if (v < carried && condition.holds(v)) {
        fits[v].add({depth, square(depth), depth * aside}, weight,
                    (value - given[v]) / thickness(inwards));
      } else {
        fits[v].add({1, depth, aside}, weight, value - known[nodes.begin()->second.first + v]);
      }
    }
  });
  std::vector<double> results;
  for (int v = 0; v <= carried; ++v) {
    const bool is_held = v < carried && condition.holds(v);
    results.push_back(fits[v].solve() + (is_held ? 0 : known[nodes.begin()->second.first + v]));
  }
  return results;
}

}  // namespace

/// It is the transposed gradient of the velocity times the normal. With no divergence, the change
/// of the wall's velocity along itself gives all of that.
Point sliding_stress(const Mesh& mesh, const CutCell& cut, const WallPiece& wall, double time) {
  const BoundaryCondition& condition = condition_on(mesh, wall);
  const auto velocity = [&](Point place) {
    const BoundaryValues given = values_at(condition, center_of(mesh, cut.cell) + place, time);
    return Point{given[0], given[1]} +
           mesh.cuts->body_of(wall).velocity_at(mesh, center_of(mesh, cut.cell) + place, time);
  };
  const Point change = 1 / wall.length() * (velocity(wall.to) - velocity(wall.from));
  return {change.y, -change.x};
}

void fit_wall_values(const Grid& grid, const ImplicitDiffusion& diffusion, const System& system,
                     int pressure, const Field& state, double time, std::span<double> values) {
  const int carried = system.size();
  const Mesh& mesh = grid.mesh();
  const auto count = static_cast<std::size_t>(carried) + 1;
  std::map<std::pair<int, int>, WallNode> nodes;
  mesh.cuts->each_cut([&](const CutCell& cut) {
    each_cell_around(mesh, cut.cell, [&](CellIndex cell, Point /*apart*/) {
      if (mesh.cuts->is_node(cell))
        nodes.try_emplace({cell.y, cell.x}, WallNode{count * nodes.size()});
    });
  });
  std::vector<double> known(count * nodes.size());
  for (const auto& [key, node] : nodes) {
    if (!owns(grid, {key.second, key.first})) continue;
    const auto [i, j] = local_index(grid, {key.second, key.first});
    for (int v = 0; v <= carried; ++v)
      known[node.first + v] = state[j][v < carried ? v : pressure][i];
  }
  grid.comm().reduce(known, MPI_SUM);

  grid.comm().agree([&] {
    double* next = values.data();
    mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
      double* own = std::exchange(next, next + carried);
      if (!owns(grid, cut.cell) || nodes.empty()) return;
      const BoundaryCondition& condition = condition_on(mesh, wall);
      std::vector<double> fitted = fit_piece(mesh, cut, wall, time, carried, nodes, known);
      const BoundaryValues given =
          values_at(condition, center_of(mesh, cut.cell) + wall.middle(), time);
      const auto diffusivity = [&, cell = local_index(grid, cut.cell)](int v) {
        return diffusion.diffusivity(v).in_cells(cell.y).of_cell(cell.x);
      };
      if (const std::optional<int> swirl = system.swirl();
          swirl && condition.holds(*swirl))  // a rigid rotation has no stress
        fitted[*swirl] +=
            wall.normal().y * given[*swirl] / (center_of(mesh, cut.cell) + wall.middle()).y;
      own[0] = fitted.back();
      own[1] =
          (condition.sticks ? diffusivity(0) : 0) *
          cross(Point{fitted[0], fitted[1]} + sliding_stress(mesh, cut, wall, time), wall.normal());
      const double blowing = condition.blowing ? given[*condition.blowing] : 0;
      for (int v = 2; v < carried; ++v) {
        const Transfer* transfer = condition.transfer_of(v);
        const bool is_given = condition.holds(v) || (blowing > 0 && condition.blown.contains(v));
        own[v] = blowing * (is_given ? given[v] : fitted[v]) +
                 (condition.holds(v)    ? -diffusivity(v) * fitted[v]
                  : transfer != nullptr ? transfer->inflow({given.data(), 1}, fitted[v], infinity)
                                        : 0);
      }
    });
  });
}

}  // namespace slipline
