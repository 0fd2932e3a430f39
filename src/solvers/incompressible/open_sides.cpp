#include "solvers/incompressible/open_sides.hpp"

namespace slipline {

OpenSides::OpenSides(const Grid& grid, const Metrics& metrics, const Sides& sides,
                     Boundaries& boundaries, int faces, double duration)
    : grid_(grid),
      sides_(sides),
      boundaries_(boundaries),
      may_have_outlet_(std::ranges::any_of(all_sides,
                                           [&](SidePlace place) {
                                             return grid.touches(place.normal, place.upper) &&
                                                    any_segment(side_at(sides, place),
                                                                &Segment::gives_pressure);
                                           })),
      alike_(grid.comm(), may_have_outlet_ ? 1 : 0),
      metrics_(metrics),
      layout_{faces},
      duration_(duration > 0 ? duration : 1) {
  for (const Axis normal : both_axes) {
    for (std::vector<Stress>& side : stresses_[normal])
      side.resize(static_cast<std::size_t>(grid.cells(other(normal))));
  }
  follow_bodies();
}

void OpenSides::follow_bodies() {
  for (const SidePlace side : all_sides) {
    const Range along = grid_.block()[other(side.normal)];
    shares_[index(side)].clear();
    for (int k = along.begin; k < along.end; ++k)
      shares_[index(side)].push_back(
          open_share(grid_.mesh(), cell_at_side(grid_.mesh(), side, k), side));
  }
}

std::vector<OpenSides::Face> OpenSides::faces(bool BoundaryCondition::*trait) const {
  std::vector<Face> found;
  for (const Boundaries::Piece& piece : boundaries_.pieces(trait)) {
    const Axis normal = piece.side.normal;
    found.reserve(found.size() + piece.cells.size());
    PerAxis<int> cell;
    cell[normal] = piece.side.upper ? grid_.cells(normal) - 1 : 0;
    for (int k = piece.cells.begin; k < piece.cells.end; ++k) {
      cell[other(normal)] = k;
      const double share = shares_[index(piece.side)][k];
      if (share > 0) found.push_back({piece.side, cell, piece.segment, piece.given + k, share});
    }
  }
  return found;
}

bool OpenSides::is_walled_in(const Face& face) const {
  const CellIndex global{grid_.global(Axis::x, face.cell.x), grid_.global(Axis::y, face.cell.y)};
  return open_share(grid_.mesh(), global, {face.side.normal, !face.side.upper}) == 0;
}

void OpenSides::shut_all_but_outlets(Field& state) const {
  for (const auto trait : {&Segment::is_wall, &Segment::gives_inflow}) {
    for (const Face& face : faces(trait)) velocity(state, face) = 0;
  }
}

double OpenSides::length(const Face& face) const {
  return metrics_.cell(other(face.side.normal), face.along()).width;
}

double OpenSides::ring_share(const Face& face, SidePlace which) const {
  return slipline::ring_share(grid_.mesh(), {0, grid_.global(Axis::y, face.cell.y)}, which);
}

double OpenSides::area(const Face& face) const {
  return length(face) * ring_share(face, face.side) * grid_.depth(face.cell.y);
}

double OpenSides::depth(const Face& face) const {
  return metrics_.cell(face.side.normal, face.cell[face.side.normal]).width;
}

Spacing<double> OpenSides::next_face(const Face& face) const {
  return metrics_.cell(face.side.normal, face.cell[face.side.normal] + (face.side.upper ? 0 : 1));
}

OpenSides::Stress& OpenSides::stress(const Face& face) {
  return stresses_[face.side.normal]
      .at(face.side.upper ? 1 : 0)
      .at(static_cast<std::size_t>(face.along()));
}

double OpenSides::pressure(const Face& face) const {
  const auto& side = stresses_[face.side.normal].at(face.side.upper ? 1 : 0);
  return side.at(static_cast<std::size_t>(face.along())).pressure.value_or(0);
}

void OpenSides::find_stresses(const Field& state) {
  if (!may_have_outlet_) return;
  std::vector<const Segment*> segments;
  for (const SidePlace place : all_sides) {
    for (const Segment& segment : side_at(sides_, place)) segments.push_back(&segment);
    std::ranges::fill(stresses_[place.normal].at(place.upper ? 1 : 0), Stress{});
  }
  // What leaves each segment, and then what enters it.
  std::vector<double> flows(2 * segments.size());
  const auto flows_of = [&](const Face& face) {
    return flows.begin() + 2 * (std::ranges::find(segments, face.segment) - segments.begin());
  };
  const std::vector<Face> outlets = faces(&Segment::gives_pressure);
  for (const Face& face : outlets) {
    const double outflow = face.outward() * velocity(state, face) * area(face);
    flows_of(face)[outflow < 0 ? 1 : 0] += abs(outflow);
  }
  if (alike_.size() > 1) alike_.reduce(flows, MPI_SUM);

  drags_.clear();
  for (const Face& face : outlets) {
    const double inflow = -face.outward() * velocity(state, face);
    Stress& on_face = stress(face);
    if (inflow > 0) {
      const double leaving = flows_of(face)[0];
      const double entering = flows_of(face)[1];
      const double resistance = 0.5 * inflow * (leaving < entering ? leaving / entering : 1);
      on_face.suction = resistance * inflow;
      drags_.push_back({face, -resistance * at(state, 1 - face.normal(), face) / depth(face)});
    }
    on_face.pressure = face.given_pressure() - on_face.suction;
  }
}

void OpenSides::add_drag(Field& state, double dt) const {
  for (const auto& [face, rate] : drags_) at(state, 1 - face.normal(), face) += dt * rate;
}

void OpenSides::hold_zero() {
  for (const Face& face : faces(&Segment::gives_pressure)) stress(face).pressure = 0;
}

void OpenSides::hold_new_faces() {
  for (const Face& face : faces(&Segment::gives_pressure))
    stress(face).pressure = stress(face).pressure.value_or(face.given_pressure());
}

void OpenSides::hold_given() {
  for (const Face& face : faces(&Segment::gives_pressure))
    stress(face).pressure = face.given_pressure() - stress(face).suction;
}

void OpenSides::hold_rise_since(const Field& state) {
  const int p = layout_.potential();
  for (const Face& face : faces(&Segment::gives_pressure)) {
    const double before = 0.5 * (at(state, p, face) + at(state, p, face, -1));
    stress(face).pressure = face.given_pressure() - stress(face).suction - before;
  }
}

std::vector<Poisson::PointSource> OpenSides::sources() const {
  std::vector<Poisson::PointSource> found;
  for (const Face& face : faces(&Segment::gives_pressure))
    found.push_back({face.cell, 2 * face.share * ring_share(face, face.side) * length(face) /
                                    depth(face) * pressure(face)});
  return found;
}

void OpenSides::fill_pressure(Field& state) const {
  const int p = layout_.potential();
  for (const Face& face : faces(&Segment::gives_pressure)) {
    for (const int layer : {0, 1})
      at(state, p, face, -1 - layer) = 2 * pressure(face) - at(state, p, face, layer);
  }
  for (const Face& face : faces(&Segment::gives_inflow)) {
    const double rise = is_walled_in(face) ? 0 : at(state, p, face) - at(state, p, face, 1);
    at(state, p, face, -1) = at(state, p, face) + rise * next_face(face).per_gap * depth(face);
  }
}

/// The force on an inlet's face is that on the next one, as the pressure gradient is.
void OpenSides::fill_forces(Field& forces) const {
  for (const Face& face : faces(&Segment::gives_pressure)) {
    for (const int layer : {0, 1})
      at(forces, face.normal(), face, -1 - layer) = at(forces, face.normal(), face, layer);
  }
  for (const Face& face : faces(&Segment::gives_inflow)) {
    const double first = at(forces, face.normal(), face);
    const double second = at(forces, face.normal(), face, 1);
    const double on_next = face.side.upper ? next_face(face).at_face(second, first)
                                           : next_face(face).at_face(first, second);
    at(forces, face.normal(), face, -1) = (is_walled_in(face) ? 0 : 2 * on_next) - first;
  }
}

void OpenSides::impose_inflow(Field& state) const {
  // A wall may have been open a moment ago, or a body may have given its faces a velocity.
  if (any_segment(sides_, moves) || grid_.mesh().cuts) shut_all_but_outlets(state);
  for (const Face& face : faces(&Segment::gives_inflow))
    velocity(state, face) = face.share * *face.given[face.normal()];
}

/// The difference in time ends just before `time`, where a jump in the inflow is likely to be.
std::vector<double> OpenSides::accelerations(const std::vector<Face>& inlets, double time) const {
  const double pause = 1e-9 * max(time, 0.01 * duration_);
  const double first = time >= 2 * pause ? time - 2 * pause : time + pause;
  const double second = first + pause;
  std::vector<double> rates(inlets.size());
  BoundaryValues given{};
  grid_.comm().agree([&] {
    for (const double t : {first, second}) {
      auto rate = rates.begin();
      for (const Face& face : inlets) {
        const PerAxis<double> place = face_of_side(
            grid_.mesh(), face.side, grid_.global(other(face.side.normal), face.along()));
        face.segment->values.evaluate(place.x, place.y, t, given.data());
        const double now = given.at(index(face.side.normal));
        *rate = t == first ? now : (now - *rate) / (second - first);
        ++rate;
      }
    }
  });

  // With no outlet, the rounding of the differences in time must not add up to a net flow.
  std::array<double, 3> sums{0, 0, static_cast<double>(faces(&Segment::gives_pressure).size())};
  auto& [net, inlet_area, outlets] = sums;
  for (std::size_t k = 0; k < inlets.size(); ++k) {
    net += inlets[k].outward() * rates[k] * area(inlets[k]);
    inlet_area += area(inlets[k]);
  }
  grid_.comm().reduce(sums, MPI_SUM);
  for (std::size_t k = 0; k < inlets.size() && outlets == 0; ++k)
    rates[k] -= inlets[k].outward() * net / inlet_area;
  return rates;
}

void OpenSides::impose_acceleration(Field& rates, std::optional<double> time) const {
  const std::vector<Face> inlets = faces(&Segment::gives_inflow);
  const std::vector<double> given =
      time ? accelerations(inlets, *time) : std::vector<double>(inlets.size());
  auto rate = given.begin();
  for (const Face& face : inlets)
    at(rates, face.normal(), face, -1) = 2 * *rate++ - at(rates, face.normal(), face);
}

/// The two outlets of a corner cell each take the cell's velocity, and the same speed besides.
void OpenSides::close_upper_outlets(Field& state,
                                    const std::function<double(CellIndex)>& blown) const {
  std::vector<Face> outlets = faces(&Segment::gives_pressure);
  std::erase_if(outlets, [](const Face& face) { return !face.side.upper; });
  const auto in_corner = [&](const Face& face) {
    return face.along() + 1 == grid_.cells(other(face.side.normal)) &&
           grid_.touches(other(face.side.normal), true);
  };
  const bool corner_is_open = std::ranges::count_if(outlets, in_corner) == 2;
  for (const Face& face : outlets) velocity(state, face) = at(state, face.normal(), face);

  std::vector<double> excess;
  for (const Face& face : outlets) {
    const int across = layout_.face(1 - face.normal());
    const double* lower = state[face.cell.y][across] + face.cell.x;
    const Axis normal = face.side.normal;
    const auto share = [&](Axis axis, bool upper) { return ring_share(face, {axis, upper}); };
    const double sideways = share(other(normal), true) * lower[state.stride(other(normal))] -
                            share(other(normal), false) * *lower;
    const double onward = share(normal, true) * velocity(state, face) -
                          share(normal, false) * at(state, layout_.face(face.normal()), face);
    const double other_outlet =
        corner_is_open && in_corner(face) ? share(other(normal), true) * depth(face) : 0;
    excess.push_back((onward * length(face) + sideways * depth(face) - blown(face.cell)) /
                     (share(normal, true) * length(face) + other_outlet));
  }
  auto next = excess.begin();
  for (const Face& face : outlets) velocity(state, face) -= *next++;
}

}  // namespace slipline
