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

/// 1 / the width of local cell k along `axis`; zero along the axis that a 1D grid lacks.
double inverse_width(const Grid& grid, Axis axis, int k) {
  return axis == Axis::x ? *grid.geometry(k, 0).per_dx : grid.geometry(0, k).per_dy;
}

bool values_change(const Segment& segment) {
  return segment.values.unsteady;
}

}  // namespace

Boundaries::Boundaries(const Grid& grid, const Sides& sides, std::vector<Role> roles, int first,
                       const System* law)
    : grid_(grid), sides_(sides), roles_(std::move(roles)), first_(first), law_(law) {
  for (const SidePlace place : all_sides) {
    if (!grid.touches(place.normal, place.upper)) continue;
    const Side& side = side_at(sides, place);
    const Axis tangent = other(place.normal);
    const int slots = static_cast<int>(slots_of(side).size());
    const int length = grid.cells(tangent);
    edges_.push_back({place,
                      &side,
                      slots,
                      any_segment(side, moves),
                      any_segment(side, values_change),
                      {},
                      RowBuffer(slots + 1, length, grid.ghosts(place.normal)),
                      RowBuffer(face_runs, length),
                      RowBuffer(slots + 1, length, 3)});
    const Row faces = edges_.back().faces[0];
    const GridAxis& cells = grid.mesh()[tangent];
    for (int k = grid.with_ghosts(tangent).begin; k < grid.with_ghosts(tangent).end; ++k) {
      faces[position][k] = place_along(cells, grid.global(tangent, k), 0);
      faces[image_position][k] = cells.center(cells.image(grid.global(tangent, k)));
      faces[per_width][k] = inverse_width(grid, tangent, k);
    }
  }
}

Names Boundaries::slots_of(const Side& side) const {
  Names longest(roles_.size());
  for (const Segment& segment : side) {
    if (segment.names.size() > longest.size()) longest = segment.names;
  }
  return longest;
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
    const std::size_t number =
        segment_at(grid_.mesh(), edge, *edge.side, grid_.global(tangent, k), t);
    const Segment* segment = &edge.side->at(number);
    for (int v = 0; v < edge.slots; ++v) edge.values[0][v][k] = 0;
    edge.values[0][edge.slots][k] = static_cast<double>(number);
    if (runs.empty() || runs.back().segment != segment) runs.push_back({{k, k}, segment});
    runs.back().cells.end = k + 1;
  }
  edge.runs = std::move(runs);
}

PerAxis<double> Boundaries::place(SidePlace side, const Segment& segment, int layer, int along,
                                  PerAxis<double> shift) const {
  const auto [normal, upper] = side;
  const GridAxis& across = grid_.mesh()[normal];
  return point(normal,
               !segment.gives_ghosts
                   ? across.face(upper ? across.cells() : 0)
                   : across.position(upper ? across.cells() + layer : -1 - layer, shift[normal]),
               place_along(grid_.mesh()[other(normal)], along, shift[other(normal)]));
}

void Boundaries::evaluate(Edge& edge, const Run& run, double t) const {
  const Axis tangent = other(edge.normal);
  const int count = static_cast<int>(run.segment->names.size());
  const bool gives_speeds = run.segment->gives_ghosts || run.segment->gives_inflow ||
                            run.segment->holds_water() ||
                            (run.segment->sticks && !law_->has_density());
  const auto [first, end] = run.cells;
  const Row w = edge.scratch[0] + first;
  for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer) {
    PerAxis<Coefficient> points;
    points[tangent].run =
        edge.faces[0][run.segment->gives_ghosts ? position : image_position] + first;
    points[edge.normal].constant = place(edge, *run.segment, layer, 0)[edge.normal];
    run.segment->values.evaluate_row(points, t, end - first, w);
    if (layer == 0 && gives_speeds)
      add_speeds(edge, {std::max(first, 0), std::min(end, grid_.cells(tangent))});
    if (run.segment->gives_ghosts) law_->to_conserved(w, w, end - first);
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
    fastest.raise_to({edge.summed_rate, "the speed given at " + side_key(edge)});
  }
  return fastest;
}

double Boundaries::greatest_given(int variable, double sign) const {
  double most = -infinity;
  for (const Edge& edge : edges_) {
    for (const Run& run : edge.runs) {
      const bool is_prescribed = run.segment->gives_ghosts;
      if (!is_prescribed && !run.segment->supplies(variable) && !run.segment->holds(variable))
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

std::vector<Boundaries::Piece> Boundaries::pieces(const std::function<bool(const Segment&)>& trait,
                                                  int reach) const {
  std::vector<Piece> found;
  for (const Edge& edge : edges_) {
    const Axis tangent = other(edge.normal);
    const auto past = [&](bool upper) {
      return grid_.touches(tangent, upper) ? 0 : std::min(reach, grid_.ghosts(tangent));
    };
    for (const Run& run : edge.runs) {
      const Range cells{std::max(run.cells.begin, -past(false)),
                        std::min(run.cells.end, grid_.cells(tangent) + past(true))};
      if (cells.size() > 0 && trait(*run.segment))
        found.push_back({edge, run.segment, cells, edge.values[0]});
    }
  }
  return found;
}

std::vector<Forcing> Boundaries::forcings() {
  std::vector<Forcing> found;
  for (const SidePlace place : all_sides) {
    const Side& side = side_at(sides_, place);
    if (any_segment(side, moves) || any_segment(side, values_change))
      found.push_back(forcing(place));
  }
  return found;
}

/// The values of the Forcing are those of Edge::values in the first layer.
Forcing Boundaries::forcing(SidePlace place) {
  const Axis tangent = other(place.normal);
  const Side* side = &side_at(sides_, place);
  const auto edge = std::ranges::find(edges_, side, &Edge::side);
  std::vector<Forcing::Label> labels = labels_of(slots_of(*side), static_cast<int>(roles_.size()));
  const std::size_t slots = labels.size();
  labels.push_back({std::to_string(roles_.size())});  // the number of the segment
  return {side_key(place),
          labels,
          any_segment(*side, &Segment::has_transfers),
          {grid_.block()[tangent], {0, edge == edges_.end() ? 0 : 1}},
          grid_.mesh()[tangent].cells(),
          [this, edge](int /*j*/, double t) -> ConstRow {
            set_time(t);
            return edge->values[0];
          },
          [=, this](double t, PerAxis<double> shift) -> CellFunction {
            return [=, this](int along, int /*j*/, double* values) {
              const std::size_t number =
                  segment_at(grid_.mesh(), place, *side, along, t, shift[tangent]);
              const Segment& segment = side->at(number);
              std::fill_n(values, slots, 0.0);
              values[slots] = static_cast<double>(number);
              if (!segment.values) return;
              const auto [x, y] = this->place(place, segment, 0, along, shift);
              segment.values.evaluate(x, y, t, values);
              if (segment.gives_ghosts) law_->to_conserved(values, values);
            };
          }};
}

}  // namespace slipline
