#pragma once

#include "mesh/points.hpp"

namespace slipline {

/// The three numbers of a rigid body in the plane: its place and its angle in radians, their rates,
/// or a force and a torque.
struct RigidVector {
  Point linear{0, 0};
  double angular = 0;

  double& operator[](int k) { return k == 0 ? linear.x : k == 1 ? linear.y : angular; }
  double operator[](int k) const { return k == 0 ? linear.x : k == 1 ? linear.y : angular; }
  /// Of a velocity: that of the point at `arm` from the origin.
  Point at(Point arm) const { return linear + angular * Point{-arm.y, arm.x}; }
  /// A force that acts at `arm`, with its torque.
  static RigidVector of(Point force, Point arm) { return {force, cross(arm, force)}; }
};
inline RigidVector operator+(const RigidVector& a, const RigidVector& b) {
  return {a.linear + b.linear, a.angular + b.angular};
}
inline RigidVector operator*(double factor, const RigidVector& a) {
  return {factor * a.linear, factor * a.angular};
}
inline RigidVector operator-(const RigidVector& a, const RigidVector& b) {
  return a + -1.0 * b;
}
inline double dot(const RigidVector& a, const RigidVector& b) {
  return dot(a.linear, b.linear) + a.angular * b.angular;
}

/// The velocity of a body during one step: a parabola in time.
struct Course {
  double since = 0;
  RigidVector velocity{};
  RigidVector acceleration{};
  RigidVector jerk{};

  RigidVector velocity_at(double t) const {
    return velocity + (t - since) * (acceleration + 0.5 * (t - since) * jerk);
  }
  RigidVector acceleration_at(double t) const { return acceleration + (t - since) * jerk; }
};

}  // namespace slipline
