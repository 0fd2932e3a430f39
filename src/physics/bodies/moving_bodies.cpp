#include "physics/bodies/moving_bodies.hpp"

#include "base/error.hpp"
#include "mesh/bodies/silhouette.hpp"
#include "physics/bodies/contacts.hpp"

namespace slipline {
namespace {

/// The most cells that a wall may cross in a step. The near-wall cells reach no further.
constexpr double farthest_crossing = 1.3;

/// Solves matrix x = rhs for the parts of x that `is_unknown`, by elimination. The matrix is
/// positive definite.
void solve_for(const std::array<bool, 3>& is_unknown, Resistance matrix, RigidVector rhs,
               RigidVector& x) {
  for (int k = 0; k < 3; ++k) {
    if (is_unknown.at(k)) continue;
    matrix[k] = {};
    matrix[k][k] = 1;
    rhs[k] = x[k];
  }
  for (int k = 0; k < 3; ++k) {
    for (int row = 0; row < 3; ++row) {
      const double factor = row == k ? 0 : matrix[row][k] / matrix[k][k];
      matrix[row] = matrix[row] - factor * matrix[k];
      rhs[row] -= factor * rhs[k];
    }
  }
  for (int k = 0; k < 3; ++k) x[k] = rhs[k] / matrix[k][k];
}

}  // namespace

MovingBodies::MovingBodies(const Grid& grid, const Sides& sides, Coupling coupling, bool is_fixed,
                           Reductions& reductions)
    : grid_(grid),
      mesh_(grid.mesh()),
      sides_(sides),
      coupling_(coupling),
      is_fixed_(is_fixed),
      narrowest_{mesh_.x.narrowest(), mesh_.y.narrowest()} {
  for (const Body& body : bodies()) {
    tracks_.push_back({body.course.velocity});
    auto slot = columns_.emplace_back().begin();
    if (!body.motion) continue;
    has_free_body_ = has_free_body_ || body.motion->has_freedom();
    for (const char* name : {"_x", "_y", "_angle", "_u", "_v", "_spin"})
      *slot++ = reductions.add_after_measures(Combine::max, body.name + name);
  }
}

void MovingBodies::start(const std::vector<FluidLoad>& loads) {
  steps_ = 0;
  for (std::size_t body = 0; body < loads.size(); ++body) {
    tracks_[body].load = loads[body];
    if (coupling_ == Coupling::impedance) tracks_[body].resisted = tracks_[body].velocity;
  }
}

MovingBodies::Plan MovingBodies::plan_of(std::size_t body) const {
  const Body& own = bodies()[body];
  if (!own.motion) return {.pose = own.pose};
  const Motion& motion = *own.motion;
  const double least = 1e-3 * min(narrowest_.x, narrowest_.y);
  if (motion.given_distance(motion.path(step_.from).pose - own.pose) > least ||
      motion.find_jump(step_, least)) {
    throw bad_input(
        "bodies.{}: its motion jumps at t = {:.6g}; shift and rotate must be continuous", own.name,
        motion.find_jump(step_, least).value_or(step_.from));
  }
  const Motion::PathPoint end = motion.path(step_.from + step_.length);
  Plan plan{{}, end.velocity, end.pose};
  RigidVector way = end.pose - own.pose;
  way.angular -= 360 * degree *
                 std::round((way.angular - step_.length * end.velocity.angular) / (360 * degree));
  plan.travel = 1 / step_.length * way;
  if (motion.has_freedom()) respond(body, plan);
  return plan;
}

/// The fluid's force is that of the last step, less its resistance to what is new in the motion.
/// Taking that part implicitly keeps a light body stable. The pull is that of the middle of the
/// step, so a spring keeps its energy.
void MovingBodies::respond(std::size_t body, Plan& plan) const {
  const Body& own = bodies()[body];
  const Motion& motion = *own.motion;
  const Track& track = tracks_[body];
  const double dt = step_.length;
  const bool by_impedance = coupling_ == Coupling::impedance;
  Resistance matrix = track.load.resistance;
  for (int k = 0; k < 3; ++k) {
    // In a gas, a heavy body travels at its mean velocity, and a light one at its last.
    const double mass = motion.inertia[k];
    const double drag = dt * matrix[k][k];
    matrix[k][k] += by_impedance ? mass / dt * (1 + mass / (mass + 2 * drag + tiny)) : mass;
    if (motion.is_free.at(k)) plan.travel[k] = plan.arrival[k] = track.velocity[k];
  }
  const RigidVector before = by_impedance ? track.resisted - track.velocity : track.resisted;
  for (int round = 0; round < (motion.pull ? 6 : 1); ++round) {
    if (motion.pull)
      plan.pull =
          motion.pull(step_.from + 0.5 * dt, own.pose + 0.5 * dt * plan.travel, plan.travel);
    // The gain in velocity in a gas, and otherwise the acceleration.
    RigidVector gain =
        by_impedance ? plan.travel - track.velocity : 1 / dt * (plan.arrival - track.velocity);
    solve_for(motion.is_free, matrix, track.load.force + plan.pull + track.load.resistance * before,
              gain);
    for (int k = 0; k < 3; ++k) {
      if (!motion.is_free.at(k)) continue;
      plan.travel[k] = track.velocity[k] + (by_impedance ? 1 : 0.5 * dt) * gain[k];
      plan.arrival[k] = track.velocity[k] + (by_impedance ? 1 : dt) * gain[k];
    }
  }
}

RigidVector MovingBodies::whole_inertia(std::size_t body) const {
  RigidVector inertia = bodies()[body].motion->inertia;
  for (int k = 0; k < 3 && coupling_ == Coupling::added_mass; ++k)
    inertia[k] += tracks_[body].load.resistance[k][k];
  return inertia;
}

/// Incompressible flow takes a rebound as an acceleration over the step.
void MovingBodies::add_rebounds() {
  std::vector<RigidVector> velocities;
  std::vector<RigidVector> mobilities(plans_.size());
  for (std::size_t body = 0; body < plans_.size(); ++body) {
    velocities.push_back(plans_[body].arrival);
    for (int k = 0; k < 3 && bodies()[body].motion; ++k) {
      if (bodies()[body].motion->is_free.at(k)) mobilities[body][k] = 1 / whole_inertia(body)[k];
    }
  }
  const std::vector<RigidVector> changes = rebounds(mesh_, sides_, step_, velocities, mobilities);
  for (std::size_t body = 0; body < plans_.size(); ++body) {
    Plan& plan = plans_[body];
    plan.rebound = changes[body];
    plan.arrival = plan.arrival + plan.rebound;
    plan.travel = plan.travel + (coupling_ == Coupling::impedance ? 1 : 0.5) * plan.rebound;
    for (int k = 0; k < 3; ++k) {
      if (mobilities[body][k] > 0)
        plan.pose[k] = bodies()[body].pose[k] + step_.length * plan.travel[k];
    }
  }
}

/// The walls of a gas have their mean velocity, so what they let through is just what they sweep.
bool MovingBodies::plan(TimeInterval step) {
  step_ = step;
  plans_.clear();
  for (std::size_t body = 0; body < tracks_.size(); ++body) plans_.push_back(plan_of(body));
  if (has_free_body_) add_rebounds();
  std::vector<RigidVector> travels;
  std::ranges::transform(plans_, std::back_inserter(travels), &Plan::travel);
  const std::vector<double> rates = crossing_rates(travels);
  if (const auto most = std::ranges::max_element(rates);
      !(*most * step.length <= farthest_crossing)) {
    if (!is_fixed_ && std::isfinite(*most)) return false;
    throw numerical_failure("bodies.{}: would cross {:.3g} cells in a step; try a smaller time.dt",
                            bodies()[most - rates.begin()].name, *most * step.length);
  }

  earlier_tracks_ = tracks_;
  earlier_bodies_ = bodies();
  for (std::size_t body = 0; body < plans_.size(); ++body) {
    Body& own = bodies()[body];
    const Plan& plan = plans_[body];
    own.course = {step.from, plan.travel};
    if (coupling_ == Coupling::impedance || !own.motion) continue;
    const RigidVector& start = tracks_[body].velocity;
    const RigidVector jerk =
        12 / square(step.length) * (0.5 * (start + plan.arrival) - plan.travel);
    own.course = {step.from, start,
                  1 / step.length * (plan.arrival - start) - 0.5 * step.length * jerk, jerk};
    // A way that is lost in the rounding of the place says nothing of the velocity.
    if (own.motion->given_distance(step.length * square(step.length) * jerk) <
        1e-13 * (norm(own.pose.linear) + own.motion->radius))
      own.course = {step.from, start, 1 / step.length * (plan.arrival - start)};
  }
  return true;
}

std::vector<double> MovingBodies::feel(const std::vector<FluidLoad>& loads) {
  std::vector<double> gains(loads.size());
  const double dt = step_.length;
  for (std::size_t body = 0; body < loads.size(); ++body) {
    const Body& own = bodies()[body];
    if (!own.motion || !own.motion->has_freedom()) continue;
    Track& track = tracks_[body];
    const Plan& plan = plans_[body];
    if (coupling_ == Coupling::added_mass) {
      // The error of the added mass would pass a part of a rebound's great acceleration on.
      track.is_stale = !track.is_stale && dot(plan.rebound, plan.rebound) > 0;
      track.load.resistance = loads[body].resistance;
      if (track.is_stale) continue;
      track.load = loads[body];
      track.resisted = own.course.acceleration_at(step_.from + 0.5 * dt);
      continue;
    }
    track.load = loads[body];
    track.resisted = plan.travel;
    for (int k = 0; k < 3; ++k) {
      if (!own.motion->is_free.at(k)) continue;
      const double impulse = dt * (track.load.force[k] + plan.pull[k]);
      const double start = earlier_tracks_[body].velocity[k] + plan.rebound[k];
      plans_[body].arrival[k] = start + impulse / own.motion->inertia[k];
      gains[body] += impulse * (0.5 * (start + plan.arrival[k]) - plan.travel[k]);
    }
  }
  return gains;
}

Remap MovingBodies::move() {
  const double time = step_.from + step_.length;
  std::vector<Body> moved = bodies();
  for (std::size_t body = 0; body < moved.size(); ++body) {
    tracks_[body].velocity = plans_[body].arrival;
    moved[body].pose = plans_[body].pose;
    moved[body].course = {time, plans_[body].arrival, moved[body].course.acceleration_at(time)};
  }
  mesh_.cuts->exchange_with(earlier_cuts_.emplace(cut_silhouettes(mesh_, std::move(moved))));
  return {mesh_, *earlier_cuts_, [this, time](SidePlace place, int along) {
            const Side& side = side_at(sides_, place);
            return !side.at(segment_at(mesh_, place, side, along, time)).is_wall;
          }};
}

bool MovingBodies::end_step(bool stands) {
  const bool is_undone = !stands && earlier_cuts_;
  if (is_undone) mesh_.cuts->exchange_with(*earlier_cuts_);
  if (!stands && !earlier_bodies_.empty()) {
    tracks_ = earlier_tracks_;
    bodies() = earlier_bodies_;
  }
  earlier_bodies_.clear();
  earlier_cuts_.reset();
  steps_ += stands ? 1 : 0;
  return is_undone;
}

}  // namespace slipline
