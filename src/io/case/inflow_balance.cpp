// In a part of the fluid that has no outlet, the inlets of incompressible flow must take out what
// they bring in.

#include "base/golden.hpp"
#include "io/case/readers.hpp"
#include "mesh/bodies/regions.hpp"
#include "physics/boundaries/surfaces.hpp"

namespace slipline {
namespace {

/// The flow through the inlets of one region at one time.
struct Inflow {
  double net = 0;
  double gross = 0;
  double of_inlets = 0;  ///< the part of `gross` that is no blowing
  double slack = 0;  ///< the net flow that taking the inlets at the middles of faces can explain
  bool has_outlet = false;
  SidePlace first_inlet;
  const Body* first_body = nullptr;  ///< that blows, if there is no inlet

  bool is_balanced() const { return has_outlet || abs(net) <= slack + 1e-12 * gross; }

  std::string describe(double time) const {
    return fmt::format(
        "at t = {:.6g}, the inlets bring in {:.6g} and take out {:.6g}, and incompressible flow "
        "has "
        "nowhere to put the difference; make a side or a segment an outlet",
        time, 0.5 * (gross + net), 0.5 * (gross - net));
  }
};

using Inflows = std::map<std::size_t, Inflow>;

/// The midpoint rule errs by the second differences, and by half a face where an inlet ends.
void add_side(const Mesh& mesh, SidePlace place, const Side& side,
              const std::vector<std::size_t>& regions, double time, Inflows& inflows) {
  const GridAxis& tangent = mesh[other(place.normal)];
  BoundaryValues given{};
  const auto segment_of = [&](int k, double shift) {
    return segment_at(mesh, place, side, k, time, shift);
  };
  for (int k = 0; k < tangent.cells(); ++k) {
    const Segment& segment = side.at(segment_of(k, 0));
    const double share = open_share(mesh, cell_at_side(mesh, place, k), place);
    if (share == 0) continue;
    Inflow& inflow = inflows[regions[k]];
    inflow.has_outlet = inflow.has_outlet || segment.gives_pressure;
    if (!segment.gives_inflow) continue;
    const auto flow = [&](double shift) {
      PerAxis<double> point = face_of_side(mesh, place, k);
      point[other(place.normal)] = tangent.position(k, shift);
      segment.values.evaluate(point.x, point.y, time, given.data());
      return (place.upper ? -1 : 1) * given[index(place.normal)] * tangent.width(k) * share *
             mesh.depth_at(point);
    };
    const double middle = flow(0);
    if (inflow.gross == 0) inflow.first_inlet = place;
    inflow.net += middle;
    inflow.gross += abs(middle);
    inflow.of_inlets += abs(middle);
    inflow.slack += 2 * abs(flow(-0.25) - 2 * middle + flow(0.25));
    inflow.slack += (1 - share) * abs(flow(0.25) - flow(-0.25)) * 2;
    for (const int way : {-1, 1}) {
      const bool ends =
          k + way >= 0 && k + way < tangent.cells() && segment_of(k + way, 0) != segment_of(k, 0);
      const bool on_an_edge = segment_of(k, 0.49 * way) == segment_of(k, 0) &&
                              segment_of(k, 0.51 * way) != segment_of(k, 0);
      if (ends && !on_an_edge) inflow.slack += 0.5 * abs(middle);
    }
  }
}

/// Every rank finds the whole inflow, so none has to ask the others.
class InflowBalance {
 public:
  explicit InflowBalance(const Problem& problem) : mesh_(problem.mesh), sides_(problem.sides) {
    std::optional<Regions> regions;
    if (mesh_.cuts) {
      regions.emplace(mesh_);
      mesh_.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
        if (condition_on(mesh_, wall).blowing)
          vents_.push_back(
              {regions->of(cut.cell), center_of(mesh_, cut.cell) + wall.middle(), &wall});
      });
    }
    for (const SidePlace place : all_sides) {
      for (int k = 0; k < mesh_[other(place.normal)].cells(); ++k)
        regions_.at(index(place))
            .push_back(regions ? regions->of(cell_at_side(mesh_, place, k)) : 0);
    }
  }

  bool has_vents() const { return !vents_.empty(); }
  bool is_unsteady() const {
    return std::ranges::any_of(
               vents_,
               [&](const Vent& each) { return condition_on(mesh_, *each.wall).values.unsteady; }) ||
           any_segment(sides_, [](const Segment& segment) {
             return segment.where.unsteady || (segment.gives_inflow && segment.values.unsteady);
           });
  }

  Inflows at(double time) const {
    Inflows inflows;
    for (const SidePlace place : all_sides)
      add_side(mesh_, place, side_at(sides_, place), regions_.at(index(place)), time, inflows);
    for (const auto& [region, place, wall] : vents_) {
      const BoundaryCondition& condition = condition_on(mesh_, *wall);
      const double flow = values_at(condition, place, time)[condition.blowing.value()] *
                          wall->length() * mesh_.depth_at(place);
      Inflow& inflow = inflows[region];
      if (inflow.gross == 0) inflow.first_body = &mesh_.cuts->body_of(*wall);
      inflow.net += flow;
      inflow.gross += abs(flow);
      inflow.slack += 1e-3 * abs(flow);  // a curved surface is made of straight pieces
    }
    return inflows;
  }

  /// Scales the normal velocity at a point of a side, so that inflow and outflow meet halfway.
  void correct(SidePlace side, Point point, double time, double& velocity) {
    if (time_ != time && (!time_ || is_unsteady())) {
      excess_.clear();
      for (const auto& [region, inflow] : at(time)) {
        if (!inflow.is_balanced()) throw bad_input("boundary: {}", inflow.describe(time));
        if (!inflow.has_outlet && inflow.of_inlets > 0)
          excess_[region] = inflow.net / inflow.of_inlets;
      }
      time_ = time;
    }
    const int along = mesh_[other(side.normal)].cell_at(point[other(side.normal)]);
    const auto excess = excess_.find(regions_.at(index(side))[along]);
    if (excess != excess_.end())
      velocity += (side.upper ? excess->second : -excess->second) * abs(velocity);
  }

 private:
  struct Vent {
    std::size_t region;
    Point place;
    const WallPiece* wall;
  };

  std::vector<Vent> vents_;
  Mesh mesh_;
  Sides sides_;
  std::array<std::vector<std::size_t>, 4> regions_;  ///< of each face of all_sides

  std::optional<double> time_;
  std::map<std::size_t, double> excess_;
};

}  // namespace

void balance_inflow(const Settings& settings, Problem& problem) {
  if (!any_segment(problem.sides, &Segment::gives_inflow) && !problem.mesh.cuts) return;
  const auto balance = std::make_shared<InflowBalance>(problem);
  if (!any_segment(problem.sides, &Segment::gives_inflow) && !balance->has_vents()) return;
  const auto has_outlet = [](const Inflows::value_type& each) { return each.second.has_outlet; };
  if (!any_segment(problem.sides, moves) && std::ranges::all_of(balance->at(0), has_outlet)) return;

  // The times between these are checked as the run reaches them. They are spread by the golden
  // ratio, so that no period of the inflow hides between them.
  const int samples = balance->is_unsteady() ? 64 : 1;
  for (int k = 0; k < samples; ++k) {
    const double time = (k + golden_share(k)) / samples * problem.time.end;
    for (const auto& [region, inflow] : balance->at(time)) {
      if (!inflow.is_balanced())
        throw settings.error(inflow.first_body != nullptr
                                 ? "bodies." + inflow.first_body->name + ".blowing"
                                 : governing_key(settings, inflow.first_inlet),
                             inflow.describe(time));
    }
  }
  for (const SidePlace place : all_sides) {
    for (Segment& segment : problem.sides[place.normal].at(place.upper ? 1 : 0)) {
      if (!segment.gives_inflow) continue;
      segment.values = completed(segment.values, static_cast<int>(segment.names.size()),
                                 [=](Point point, double t, double* values) {
                                   balance->correct(place, point, t, values[index(place.normal)]);
                                 });
      segment.values.unsteady = balance->is_unsteady();
    }
  }
}

}  // namespace slipline
