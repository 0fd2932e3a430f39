#include "grid/boundaries.hpp"

#include <algorithm>

namespace slipline {
namespace {

PerAxis<double> point(Axis normal, double across, double along) {
  return normal == Axis::x ? PerAxis<double>{across, along} : PerAxis<double>{along, across};
}

/// The factor between a ghost cell and its mirror image inside.
double parity(BoundaryType type, Role role, Axis normal) {
  if (type == BoundaryType::outflow) return 1;
  if (role == Role::odd) return -1;
  return role == (normal == Axis::x ? Role::x_velocity : Role::y_velocity) ? -1 : 1;
}

}  // namespace

std::size_t segment_at(const Mesh& mesh, Axis normal, bool upper, const Side& side, int along,
                       double t) {
  const GridAxis& tangent = mesh[other(normal)];
  const auto [x, y] = point(normal, mesh[normal].face(upper ? mesh[normal].cells() : 0),
                            tangent.center(tangent.image(along)));
  const auto covers = [&, x = x, y = y](const Segment& segment) {
    double holds = 1;
    if (segment.where) segment.where.evaluate(x, y, t, &holds);
    return holds != 0;
  };
  return static_cast<std::size_t>(std::ranges::find_if(side, covers) - side.begin());
}

Boundaries::Boundaries(const Grid& grid, const Sides& sides, std::vector<Role> roles, int first,
                       const System* law)
    : grid_(grid), roles_(std::move(roles)), first_(first), law_(law) {
  for (const Axis normal : both_axes) {
    for (const bool upper : {false, true}) {
      if (!grid.touches(normal, upper)) continue;
      const Side& side = sides[normal].at(upper ? 1 : 0);
      edges_.push_back(
          {normal,
           upper,
           &side,
           std::ranges::any_of(side, [](const Segment& s) { return s.where.unsteady; }),
           std::ranges::any_of(side, [](const Segment& s) { return s.values.unsteady; }),
           {},
           RowBuffer(static_cast<int>(roles_.size()), grid.cells(other(normal)),
                     grid.ghosts(normal))});
    }
  }
}

void Boundaries::set_time(double t) {
  if (time_ == t) return;
  const bool first_time = !std::exchange(time_, std::nullopt);
  for (Edge& edge : edges_) {
    if (!first_time && !edge.segments_move && !edge.values_change) continue;
    if (first_time || edge.segments_move) find_runs(edge, t);
    edge.summed_rate = edge.single_rate = 0;
    for (const Run& run : edge.runs) {
      if (run.segment->values) evaluate(edge, run, t);
    }
  }
  time_ = t;
}

void Boundaries::find_runs(Edge& edge, double t) const {
  const Axis tangent = other(edge.normal);
  const Range cells = grid_.with_ghosts(tangent);
  std::vector<Run> runs;
  for (int k = cells.begin; k < cells.end; ++k) {
    const Segment* segment = &edge.side->at(
        segment_at(grid_.mesh(), edge.normal, edge.upper, *edge.side, grid_.global(tangent, k), t));
    if (runs.empty() || runs.back().segment != segment) runs.push_back({{k, k}, segment});
    runs.back().cells.end = k + 1;
  }
  edge.runs = std::move(runs);
}

void Boundaries::evaluate(Edge& edge, const Run& run, double t) const {
  const Axis tangent = other(edge.normal);
  const GridAxis& across = grid_.mesh()[edge.normal];
  const GridAxis& along = grid_.mesh()[tangent];
  // States repeat along most boundaries, so convert only when one differs from the last.
  std::array<double, max_variables> w{};
  std::array<double, max_variables> last_w{};
  std::array<double, max_variables> q{};
  PerAxis<double> speed{};
  last_w.fill(infinity);
  for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer) {
    const int ghost = grid_.global(edge.normal, ghost_index(edge, layer));
    const double position = run.segment->type == BoundaryType::no_slip
                                ? across.face(edge.upper ? across.cells() : 0)
                                : across.center(ghost);
    const Row values = edge.values[layer];
    for (int k = run.cells.begin; k < run.cells.end; ++k) {
      const int cell = grid_.global(tangent, k);
      const auto [x, y] =
          point(edge.normal, position, along.center(along.periodic() ? along.image(cell) : cell));
      run.segment->values.evaluate(x, y, t, w.data());
      if (w != last_w) {
        law_->to_conserved(w.data(), q.data());
        speed = law_->largest_speeds(w.data());
        last_w = w;
      }
      for (std::size_t v = 0; v < roles_.size(); ++v) values[static_cast<int>(v)][k] = q[v];
      if (layer > 0 || !grid_.block()[tangent].contains(cell)) continue;
      const int inside = edge.upper ? grid_.cells(edge.normal) - 1 : 0;
      const RowGeometry size =
          edge.normal == Axis::x ? grid_.geometry(inside, k) : grid_.geometry(k, inside);
      const PerAxis<double> rate{speed.x * *size.per_dx, speed.y * size.per_dy};
      edge.summed_rate = max(edge.summed_rate, rate.x + rate.y);
      edge.single_rate = max(edge.single_rate, max(rate.x, rate.y));
    }
  }
}

void Boundaries::add_rates(CellStatistics& statistics) const {
  for (const Edge& edge : edges_) {
    statistics.summed_rate = max(statistics.summed_rate, Batch(edge.summed_rate));
    statistics.single_rate = max(statistics.single_rate, Batch(edge.single_rate));
  }
}

int Boundaries::ghost_index(const Edge& edge, int layer) const {
  return edge.upper ? grid_.cells(edge.normal) + layer : -1 - layer;
}

void Boundaries::fill(Field& field) const {
  // Prescribed cells go first, so that a corner is a copy of them whichever side prescribes it.
  fill_where(field, true);
  fill_where(field, false);
}

void Boundaries::fill_where(Field& field, bool prescribed) const {
  for (const Edge& edge : edges_) {
    for (const Run& run : edge.runs) {
      if ((run.segment->type == BoundaryType::prescribed) == prescribed) fill(field, edge, run);
    }
  }
}

void Boundaries::fill(Field& field, const Edge& edge, const Run& run) const {
  const BoundaryType type = run.segment->type;
  const std::ptrdiff_t across = field.stride(edge.normal);
  const std::ptrdiff_t along = field.stride(other(edge.normal));
  const int start = grid_.global(edge.normal, 0);
  for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer) {
    const int ghost = ghost_index(edge, layer);
    const int copied = type == BoundaryType::outflow ? ghost_index(edge, 0) : ghost;
    const int source = grid_.mesh()[edge.normal].image(start + copied) - start;
    int v = 0;
    for (const Role role : roles_) {
      double* to = field[0][first_ + v] + ghost * across;
      const double* from = field[0][first_ + v] + source * across;
      const double* given = edge.values[layer][v++];
      if (type == BoundaryType::prescribed) {
        for (int k = run.cells.begin; k < run.cells.end; ++k) to[k * along] = given[k];
      } else if (type == BoundaryType::no_slip) {
        for (int k = run.cells.begin; k < run.cells.end; ++k) {
          to[k * along] = 2 * given[k] - from[k * along];
        }
      } else {
        const double sign = parity(type, role, edge.normal);
        for (int k = run.cells.begin; k < run.cells.end; ++k)
          to[k * along] = sign * from[k * along];
      }
    }
  }
}

}  // namespace slipline
