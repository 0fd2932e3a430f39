// What MovingBodies tell the control of the step, the history and a checkpoint.

#include "base/error.hpp"
#include "mesh/bodies/silhouette.hpp"
#include "physics/bodies/moving_bodies.hpp"

namespace slipline {
namespace {

/// At a CFL number of 0.5, a body on a spring takes some 100 steps in a period.
constexpr double steps_in_a_radian = 8;

}  // namespace

/// A body that is outside the mesh may cross the way to it in a step.
std::vector<double> MovingBodies::crossing_rates(const std::vector<RigidVector>& velocities) const {
  std::vector<double> rates(velocities.size(), -1);
  mesh_.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
    const RigidVector& own = velocities[wall.body];
    const Point velocity =
        own.angular == 0
            ? own.linear
            : own.at(bodies()[wall.body].arm_to(mesh_, center_of(mesh_, cut.cell) + wall.from));
    const Point size = size_of(mesh_, cut.cell);
    rates[wall.body] = max(rates[wall.body], abs(velocity.x) / size.x + abs(velocity.y) / size.y);
  });
  const Rectangle domain = bounds_of(mesh_);
  for (std::size_t body = 0; body < rates.size(); ++body) {
    const Body& own = bodies()[body];
    if (rates[body] >= 0) continue;
    double distance = 0;
    for (const Axis axis : both_axes) {
      const double place = own.pose.linear[axis];
      if (!mesh_[axis].periodic())
        distance = max(distance, abs(place - clamp(place, domain.low[axis], domain.high[axis])));
    }
    const double radius = own.silhouette->radius();
    rates[body] = (norm(velocities[body].linear) + radius * abs(velocities[body].angular)) /
                  max(0.5 * (distance - radius), min(narrowest_.x, narrowest_.y));
  }
  return rates;
}

bool MovingBodies::may_enter() const {
  const Rectangle domain = bounds_of(mesh_);
  return std::ranges::any_of(bodies(), [&](const Body& body) {
    if (!body.motion) return false;
    return std::ranges::any_of(body.silhouette->placed(body.pose), [&](const Outline& loop) {
      const Rectangle own = Rectangle::holding(loop);
      return std::ranges::any_of(both_axes, [&](Axis axis) {
        return !mesh_[axis].periodic() &&
               (own.low[axis] < domain.low[axis] || own.high[axis] > domain.high[axis]);
      });
    });
  });
}

/// Its springs and its dampers count, and so does the time that it takes to cross a cell from rest.
double MovingBodies::response_rate(std::size_t body) const {
  const Body& own = bodies()[body];
  const Motion& motion = *own.motion;
  const Track& track = tracks_[body];
  if (!std::isfinite(dot(track.velocity, track.velocity))) return 0;  // a cell has failed
  const auto pull = [&](const RigidVector& way, const RigidVector& gain) {
    return motion.pull ? motion.pull(own.course.since, own.pose + way, track.velocity + gain)
                       : RigidVector();
  };
  const RigidVector now = pull({}, {});
  double most = 0;
  for (int k = 0; k < 3; ++k) {
    if (!motion.is_free.at(k)) continue;
    const double inertia = whole_inertia(body)[k];
    const double cell = k == 2 ? min(narrowest_.x, narrowest_.y) / motion.radius
                               : narrowest_[k == 0 ? Axis::x : Axis::y];
    // A gas soon holds a light body to the speed at which it resists the force.
    const double force =
        abs(now[k] + (coupling_ == Coupling::impedance
                          ? 0
                          : track.load.force[k] + (track.load.resistance * track.resisted)[k]));
    const double falling = 2 * std::sqrt(force / (inertia * cell));
    RigidVector way;
    way[k] = 0.01 * cell;
    const double swinging = std::sqrt(abs(pull(way, {})[k] - now[k]) / (way[k] * inertia));
    RigidVector gain;
    gain[k] = 0.1 * (abs(track.velocity[k]) + cell * (falling + swinging));
    const double damping = gain[k] > 0 ? abs(pull({}, gain)[k] - now[k]) / (gain[k] * inertia) : 0;
    most = max(most, max(falling, steps_in_a_radian * swinging) + 2 * damping);
  }
  return most;
}

Bottleneck MovingBodies::bottleneck() const {
  std::vector<RigidVector> velocities;
  std::ranges::transform(tracks_, std::back_inserter(velocities), &Track::velocity);
  const std::vector<double> rates = crossing_rates(velocities);
  Bottleneck most;
  for (std::size_t body = 0; body < rates.size(); ++body) {
    const Body& own = bodies()[body];
    most.raise_to({rates[body], "the speed of bodies." + own.name});
    if (own.motion && own.motion->has_freedom())
      most.raise_to({response_rate(body), "the forces on bodies." + own.name});
  }
  return most;
}

void MovingBodies::add_columns(Report& report) const {
  for (std::size_t body = 0; body < tracks_.size(); ++body) {
    for (int k = 0; k < 3 && bodies()[body].motion; ++k) {
      const double unit = k == 2 ? degree : 1;
      report.add(columns_[body].at(k), bodies()[body].pose[k] / unit + 0.0);
      report.add(columns_[body].at(3 + k), tracks_[body].velocity[k] / unit + 0.0);
    }
  }
}

/// Each is a single point, which the first rank has.
std::vector<Forcing> MovingBodies::forcings() const {
  std::vector<Forcing> found;
  for (const Body& body : bodies()) {
    if (!body.motion) continue;
    const auto at = [motion = body.motion](double t, Point /*shift*/) -> CellFunction {
      return [=](int /*i*/, int /*j*/, double* values) {
        const Motion::PathPoint start = motion->path(0);
        const RigidVector pull =
            motion->pull ? motion->pull(t, start.pose, start.velocity) : RigidVector();
        const RigidVector velocity = motion->path(t).velocity;
        for (int k = 0; k < 3; ++k) values[k] = motion->is_free.at(k) ? pull[k] : velocity[k];
      };
    };
    const auto row = row_from(at, 3, 1);
    found.push_back({"the motion of bodies." + body.name,
                     numbered_labels(3),
                     true,
                     {{0, 1}, {0, grid_.comm().is_root() ? 1 : 0}},
                     1,
                     row,
                     at,
                     true});
  }
  return found;
}

void MovingBodies::add_to(NamedArrays& memory) const {
  for (std::size_t body = 0; body < tracks_.size(); ++body) {
    const Body& own = bodies()[body];
    const Track& track = tracks_[body];
    std::vector<double>& numbers = memory["motion_of_" + own.name];
    numbers = {static_cast<double>(steps_), own.course.since, track.is_stale ? 1.0 : 0.0};
    for (const RigidVector& each :
         {own.pose, track.velocity, own.course.acceleration, track.resisted, track.load.force,
          track.load.resistance[0], track.load.resistance[1], track.load.resistance[2]})
      numbers.insert(numbers.end(), {each[0], each[1], each[2]});
  }
}

void MovingBodies::restore(const NamedArrays& memory) {
  std::vector<Body> moved = bodies();
  for (std::size_t body = 0; body < moved.size(); ++body) {
    Body& own = moved[body];
    Track& track = tracks_[body];
    const auto found = memory.find("motion_of_" + own.name);
    if (found == memory.end() || found->second.size() != 27)
      throw bad_input(
          "cannot resume: the bodies of the checkpoint were all fixed, and now some move");
    auto next = found->second.begin();
    steps_ = static_cast<std::int64_t>(*next++);
    own.course = {*next++};
    track.is_stale = *next++ != 0;
    Resistance& resistance = track.load.resistance;
    for (RigidVector* each :
         {&own.pose, &track.velocity, &own.course.acceleration, &track.resisted, &track.load.force,
          &resistance.at(0), &resistance.at(1), &resistance.at(2)}) {
      for (int k = 0; k < 3; ++k) (*each)[k] = *next++;
    }
    if (!own.motion) track.velocity = own.course.acceleration = {};
    own.course.velocity = track.velocity;
  }
  CutMesh cuts = cut_silhouettes(mesh_, std::move(moved));
  mesh_.cuts->exchange_with(cuts);
}

}  // namespace slipline
