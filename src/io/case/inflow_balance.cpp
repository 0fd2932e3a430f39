// With no outlet, the inlets of incompressible flow must take out what they bring in.
#include <numbers>

#include "io/case/readers.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {
namespace {

/// The flow through all inlets at one time.
struct Inflow {
  double net = 0;
  double gross = 0;
  double slack = 0;  ///< the net flow that taking the inlets at the middles of faces can explain
  bool has_outlet = false;

  bool is_balanced() const { return has_outlet || abs(net) <= slack + 1e-12 * gross; }

  std::string describe(double time) const {
    return fmt::format(
        "at t = {:.6g}, the inlets bring in {:.6g} and take out {:.6g}, and incompressible flow "
        "has "
        "nowhere to put the difference; make a side or a segment an outlet",
        time, 0.5 * (gross + net), 0.5 * (gross - net));
  }
};

/// The midpoint rule errs by the second differences, and by half a face where an inlet ends.
void add_side(const Mesh& mesh, SidePlace place, const Side& side, double time, Inflow& inflow) {
  const GridAxis& tangent = mesh[other(place.normal)];
  BoundaryValues given{};
  const auto segment_of = [&](int k, double shift) {
    return segment_at(mesh, place, side, k, time, shift);
  };
  for (int k = 0; k < tangent.cells(); ++k) {
    const Segment& segment = side.at(segment_of(k, 0));
    const double share = open_share(mesh, cell_at_side(mesh, place, k), place);
    if (share == 0) continue;
    inflow.has_outlet = inflow.has_outlet || segment.gives_pressure;
    if (!segment.gives_inflow) continue;
    const auto flow = [&](double shift) {
      PerAxis<double> point = face_of_side(mesh, place, k);
      point[other(place.normal)] = tangent.position(k, shift);
      segment.values.evaluate(point.x, point.y, time, given.data());
      return (place.upper ? -1 : 1) * given[index(place.normal)] * tangent.width(k) * share;
    };
    const double middle = flow(0);
    inflow.net += middle;
    inflow.gross += abs(middle);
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
  explicit InflowBalance(const Problem& problem) : mesh_(problem.mesh), sides_(problem.sides) {}

  bool is_unsteady() const {
    return any_segment(sides_, [](const Segment& segment) {
      return segment.where.unsteady || (segment.gives_inflow && segment.values.unsteady);
    });
  }

  Inflow at(double time) const {
    Inflow inflow;
    for (const SidePlace place : all_sides)
      add_side(mesh_, place, side_at(sides_, place), time, inflow);
    return inflow;
  }

  /// Scales `n` normal velocities of a side, so that inflow and outflow meet halfway.
  void correct(bool upper, double time, double* velocity, int n) {
    if (time_ != time && (!time_ || is_unsteady())) {
      const Inflow inflow = at(time);
      if (!inflow.is_balanced()) throw bad_input("boundary: {}", inflow.describe(time));
      excess_ = inflow.has_outlet || inflow.gross == 0 ? 0 : inflow.net / inflow.gross;
      time_ = time;
    }
    for (int i = 0; i < n; ++i) velocity[i] += (upper ? excess_ : -excess_) * abs(velocity[i]);
  }

 private:
  Mesh mesh_;
  Sides sides_;

  std::optional<double> time_;
  double excess_ = 0;
};

PointFunction balanced(const PointFunction& given, SidePlace place,
                       const std::shared_ptr<InflowBalance>& balance) {
  const int normal = static_cast<int>(index(place.normal));
  return {[=](double x, double y, double t, double* values) {
            given.evaluate(x, y, t, values);
            balance->correct(place.upper, t, values + normal, 1);
          },
          balance->is_unsteady(),
          [=](const PerAxis<Coefficient>& points, double t, int n, Row values) {
            given.evaluate_row(points, t, n, values);
            balance->correct(place.upper, t, values[normal], n);
          }};
}

}  // namespace

void balance_inflow(const Settings& settings, Problem& problem) {
  if (!any_segment(problem.sides, &Segment::gives_inflow)) return;
  const auto balance = std::make_shared<InflowBalance>(problem);
  if (!any_segment(problem.sides, moves) && balance->at(0).has_outlet) return;

  // The times between these are checked as the run reaches them. They are spread by the golden
  // ratio, so that no period of the inflow hides between them.
  const int samples = balance->is_unsteady() ? 64 : 1;
  for (int k = 0; k < samples; ++k) {
    const double time = (k + std::fmod(k * std::numbers::phi, 1.0)) / samples * problem.time.end;
    const Inflow inflow = balance->at(time);
    if (inflow.is_balanced()) continue;
    const auto* place = std::ranges::find_if(all_sides, [&](SidePlace each) {
      return any_segment(side_at(problem.sides, each), &Segment::gives_inflow);
    });
    const std::string path = side_key(*place);
    throw settings.error(settings.has(path) ? path : "boundary.all", inflow.describe(time));
  }
  for (const SidePlace place : all_sides) {
    for (Segment& segment : problem.sides[place.normal].at(place.upper ? 1 : 0)) {
      if (segment.gives_inflow) segment.values = balanced(segment.values, place, balance);
    }
  }
}

}  // namespace slipline
