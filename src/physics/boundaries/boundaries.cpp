#include "physics/boundaries/boundaries.hpp"

#include <algorithm>

namespace slipline {
namespace {

PerAxis<double> point(Axis normal, double across, double along) {
  return normal == Axis::x ? PerAxis<double>{across, along} : PerAxis<double>{along, across};
}

double place_along(const GridAxis& tangent, int cell, double shift) {
  return tangent.position(tangent.periodic() ? tangent.image(cell) : cell, shift);
}

/// Of local cell k along `axis`; zero along the axis that a 1D grid lacks.
double inverse_width(const Grid& grid, Axis axis, int k) {
  return axis == Axis::x ? *grid.geometry(k, 0).per_dx : grid.geometry(0, k).per_dy;
}

bool has_no_gradient(BoundaryType type) {
  return type == BoundaryType::outflow || type == BoundaryType::outlet;
}

/// The factor between a ghost cell and its mirror image inside.
double parity(BoundaryType type, Role role, Axis normal) {
  if (has_no_gradient(type)) return 1;
  if (role == Role::odd) return -1;
  return role == (normal == Axis::x ? Role::x_velocity : Role::y_velocity) ? -1 : 1;
}

bool gives_speeds(BoundaryType type, const System& law) {
  return type == BoundaryType::prescribed || type == BoundaryType::inlet ||
         (type == BoundaryType::no_slip && !law.has_density());
}

bool segments_move(const Side& side) {
  return std::ranges::any_of(side, [](const Segment& s) { return s.where.unsteady; });
}

bool values_change(const Side& side) {
  return std::ranges::any_of(side, [](const Segment& s) { return s.values.unsteady; });
}

}  // namespace

bool holds_value(const Segment& segment, int variable, Role role, Axis normal) {
  return std::ranges::count(segment.held, variable) > 0 || parity(segment.type, role, normal) < 0;
}

PerAxis<double> face_of_side(const Mesh& mesh, SidePlace place, int along) {
  const GridAxis& across = mesh[place.normal];
  return point(place.normal, across.face(place.upper ? across.cells() : 0),
               mesh[other(place.normal)].center(along));
}

std::string side_key(Axis normal, bool upper) {
  if (normal == Axis::x) return upper ? "boundary.right" : "boundary.left";
  return upper ? "boundary.top" : "boundary.bottom";
}

std::size_t segment_at(const Mesh& mesh, Axis normal, bool upper, const Side& side, int along,
                       double t, double shift) {
  const GridAxis& tangent = mesh[other(normal)];
  const auto [x, y] = point(normal, mesh[normal].face(upper ? mesh[normal].cells() : 0),
                            tangent.position(tangent.image(along), shift));
  const auto covers = [&, x = x, y = y](const Segment& segment) {
    double holds = 1;
    if (segment.where) segment.where.evaluate(x, y, t, &holds);
    return holds != 0;
  };
  return static_cast<std::size_t>(std::ranges::find_if(side, covers) - side.begin());
}

Boundaries::Boundaries(const Grid& grid, const Sides& sides, std::vector<Role> roles, int first,
                       const System* law)
    : grid_(grid), sides_(sides), roles_(std::move(roles)), first_(first), law_(law) {
  for (const Axis normal : both_axes) {
    for (const bool upper : {false, true}) {
      if (!grid.touches(normal, upper)) continue;
      const Side& side = sides[normal].at(upper ? 1 : 0);
      edges_.push_back(
          {normal,
           upper,
           &side,
           segments_move(side),
           values_change(side),
           {},
           RowBuffer(static_cast<int>(roles_.size()) + 1, grid.cells(other(normal)),
                     grid.ghosts(normal)),
           RowBuffer(face_runs, grid.cells(other(normal))),
           RowBuffer(static_cast<int>(roles_.size()) + 1, grid.cells(other(normal)), 3)});
      const Axis tangent = other(normal);
      const Row faces = edges_.back().faces[0];
      for (int k = grid.with_ghosts(tangent).begin; k < grid.with_ghosts(tangent).end; ++k) {
        faces[position][k] = place_along(grid.mesh()[tangent], grid.global(tangent, k), 0);
        faces[image_position][k] =
            grid.mesh()[tangent].center(grid.mesh()[tangent].image(grid.global(tangent, k)));
        faces[per_width][k] = inverse_width(grid, tangent, k);
      }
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
  const int count = static_cast<int>(roles_.size());
  std::vector<Run> runs;
  for (int k = cells.begin; k < cells.end; ++k) {
    const std::size_t number =
        segment_at(grid_.mesh(), edge.normal, edge.upper, *edge.side, grid_.global(tangent, k), t);
    const Segment* segment = &edge.side->at(number);
    for (int v = 0; v < count; ++v) edge.values[0][v][k] = 0;
    edge.values[0][count][k] = static_cast<double>(number);
    if (runs.empty() || runs.back().segment != segment) runs.push_back({{k, k}, segment});
    runs.back().cells.end = k + 1;
  }
  edge.runs = std::move(runs);
}

PerAxis<double> Boundaries::place(Axis normal, bool upper, const Segment& segment, int layer,
                                  int along, PerAxis<double> shift) const {
  const GridAxis& across = grid_.mesh()[normal];
  return point(normal,
               segment.type != BoundaryType::prescribed
                   ? across.face(upper ? across.cells() : 0)
                   : across.position(upper ? across.cells() + layer : -1 - layer, shift[normal]),
               place_along(grid_.mesh()[other(normal)], along, shift[other(normal)]));
}

void Boundaries::evaluate(Edge& edge, const Run& run, double t) const {
  const Axis tangent = other(edge.normal);
  const int count = static_cast<int>(roles_.size());
  const auto [first, end] = run.cells;
  const Row w = edge.scratch[0] + first;
  for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer) {
    PerAxis<Coefficient> points;
    points[tangent].run =
        edge.faces[0][run.segment->type == BoundaryType::prescribed ? position : image_position] +
        first;
    points[edge.normal].constant =
        place(edge.normal, edge.upper, *run.segment, layer, 0)[edge.normal];
    run.segment->values.evaluate_row(points, t, end - first, w);
    if (layer == 0 && gives_speeds(run.segment->type, *law_))
      add_speeds(edge, {std::max(first, 0), std::min(end, grid_.cells(tangent))});
    if (run.segment->type == BoundaryType::prescribed) law_->to_conserved(w, w, end - first);
    for (int v = 0; v < count; ++v) std::copy_n(w[v], end - first, edge.values[layer][v] + first);
  }
}

void Boundaries::add_speeds(Edge& edge, Range cells) const {
  if (cells.size() <= 0) return;
  const Row w = edge.scratch[0] + cells.begin;
  const Row unused_flux = edge.scratch[1] + cells.begin;
  const Row speeds = edge.scratch[2] + cells.begin;
  law_->physical_flux(edge.normal, w, unused_flux, speeds[0], cells.size());
  law_->physical_flux(other(edge.normal), w, unused_flux, speeds[1], cells.size());
  const double per_depth =
      inverse_width(grid_, edge.normal, edge.upper ? grid_.cells(edge.normal) - 1 : 0);
  const double* per_length = edge.faces[0][per_width] + cells.begin;
  Batch summed(edge.summed_rate);
  Batch single(edge.single_rate);
  for_each_batch(cells.size(), [&](int i, auto inside) {
    const Batch inward = inside(load(speeds[0] + i) * per_depth, Batch(0.0));
    const Batch sideways = inside(load(speeds[1] + i) * load(per_length + i), Batch(0.0));
    summed = max(summed, inward + sideways);
    single = max(single, max(inward, sideways));
  });
  edge.summed_rate = max_of_lanes(summed);
  edge.single_rate = max_of_lanes(single);
}

void Boundaries::add_rates(CellStatistics& statistics) const {
  for (const Edge& edge : edges_) {
    statistics.summed_rate = max(statistics.summed_rate, Batch(edge.summed_rate));
    statistics.single_rate = max(statistics.single_rate, Batch(edge.single_rate));
  }
}

Bottleneck Boundaries::bottleneck() const {
  Bottleneck fastest;
  for (const Edge& edge : edges_) {
    fastest.raise_to({edge.summed_rate, "the speed given at " + side_key(edge.normal, edge.upper)});
  }
  return fastest;
}

double Boundaries::greatest_given(int variable, double sign) const {
  double most = -infinity;
  for (const Edge& edge : edges_) {
    for (const Run& run : edge.runs) {
      const bool is_prescribed = run.segment->type == BoundaryType::prescribed;
      if (!is_prescribed && run.segment->type != BoundaryType::inlet &&
          std::ranges::count(run.segment->held, variable) == 0)
        continue;
      for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer) {
        const ConstRow given = edge.values[layer] + run.cells.begin;
        Batch found(most);
        for_each_batch(run.cells.size(), [&](int i, auto inside) {
          const Batch density =
              is_prescribed && law_->has_density() ? load(given[0] + i) : Batch(1.0);
          found = max(found, inside(sign * load(given[variable] + i) / density, found));
        });
        most = max_of_lanes(found);
      }
    }
  }
  return most;
}

const Segment& Boundaries::segment(SidePlace side, int along) const {
  const auto edge = std::ranges::find(edges_, &side_at(sides_, side), &Edge::side);
  const auto run =
      std::ranges::find_if(edge->runs, [&](const Run& each) { return each.cells.contains(along); });
  return run != edge->runs.end() ? *run->segment : edge->side->back();  // if set_time has failed
}

std::vector<Boundaries::Piece> Boundaries::pieces(BoundaryType type) {
  std::vector<Piece> found;
  for (Edge& edge : edges_) {
    for (const Run& run : edge.runs) {
      const Range own{std::max(run.cells.begin, 0),
                      std::min(run.cells.end, grid_.cells(other(edge.normal)))};
      if (run.segment->type == type && own.size() > 0)
        found.push_back({{edge.normal, edge.upper}, run.segment, own, edge.values[0]});
    }
  }
  return found;
}

std::vector<Driver> Boundaries::drivers() {
  std::vector<Driver> found;
  for (const Axis normal : both_axes) {
    for (const bool upper : {false, true}) {
      const Side& side = sides_[normal].at(upper ? 1 : 0);
      if (segments_move(side) || values_change(side)) found.push_back(driver(normal, upper));
    }
  }
  return found;
}

/// Its values are those of Edge::values in the first layer.
Driver Boundaries::driver(Axis normal, bool upper) {
  const Axis tangent = other(normal);
  const Side* side = &sides_[normal].at(upper ? 1 : 0);
  const auto edge = std::ranges::find(edges_, side, &Edge::side);
  const std::size_t count = roles_.size();
  return {side_key(normal, upper),
          static_cast<int>(count) + 1,
          false,
          {grid_.block()[tangent], {0, edge == edges_.end() ? 0 : 1}},
          grid_.mesh()[tangent].cells(),
          [this, edge](int /*j*/, double t) -> ConstRow {
            set_time(t);
            return edge->values[0];
          },
          [=, this](double t, PerAxis<double> shift) -> CellFunction {
            return [=, this](int along, int /*j*/, double* values) {
              const std::size_t number =
                  segment_at(grid_.mesh(), normal, upper, *side, along, t, shift[tangent]);
              const Segment& segment = side->at(number);
              std::fill_n(values, count, 0.0);
              values[count] = static_cast<double>(number);
              if (!segment.values) return;
              const auto [x, y] = place(normal, upper, segment, 0, along, shift);
              segment.values.evaluate(x, y, t, values);
              if (segment.type == BoundaryType::prescribed) law_->to_conserved(values, values);
            };
          }};
}

int Boundaries::ghost_index(const Edge& edge, int layer) const {
  return edge.upper ? grid_.cells(edge.normal) + layer : -1 - layer;
}

/// Given values go first, so that a corner is a wall's copy of them whichever side gives them.
void Boundaries::fill(Field& field) const {
  fill_where(field, true);
  fill_where(field, false);
}

void Boundaries::fill_where(Field& field, bool prescribed) const {
  if (prescribed) return fill_types(field, {BoundaryType::prescribed});
  fill_types(field, {BoundaryType::inlet, BoundaryType::outlet});
  fill_types(field, {BoundaryType::outflow, BoundaryType::wall, BoundaryType::no_slip,
                     BoundaryType::diode});
}

void Boundaries::fill_types(Field& field, std::initializer_list<BoundaryType> types) const {
  for (const Edge& edge : edges_) {
    for (const Run& run : edge.runs) {
      if (std::ranges::count(types, run.segment->type) == 0) continue;
      if (run.segment->type >= BoundaryType::inlet && law_->has_density()) {
        fill_open(field, edge, run);
      } else if (edge.normal == Axis::x) {
        fill(field, edge, run, field.stride(Axis::y));
      } else {
        fill(field, edge, run, std::integral_constant<std::ptrdiff_t, 1>());
      }
    }
  }
}

template <class Stride>
void Boundaries::fill(Field& field, const Edge& edge, const Run& run, Stride along) const {
  const BoundaryType type = run.segment->type;
  const std::ptrdiff_t across = field.stride(edge.normal);
  const int start = grid_.global(edge.normal, 0);
  for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer) {
    const int ghost = ghost_index(edge, layer);
    const int copied = has_no_gradient(type) ? ghost_index(edge, 0) : ghost;
    const int source = grid_.mesh()[edge.normal].image(start + copied) - start;
    int v = 0;
    for (const Role role : roles_) {
      double* to = field[0][first_ + v] + ghost * across;
      const double* from = field[0][first_ + v] + source * across;
      const double* given = edge.values[layer][v];
      const bool is_held = std::ranges::count(run.segment->held, v++) > 0;
      if (type == BoundaryType::prescribed || (type == BoundaryType::inlet && !is_held)) {
        for (int k = run.cells.begin; k < run.cells.end; ++k) to[k * along] = given[k];
      } else if (is_held) {
        const double* density = law_->has_density() ? field[0][first_] + source * across : nullptr;
        for (int k = run.cells.begin; k < run.cells.end; ++k) {
          const double at_wall = density != nullptr ? given[k] * density[k * along] : given[k];
          to[k * along] = 2 * at_wall - from[k * along];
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
