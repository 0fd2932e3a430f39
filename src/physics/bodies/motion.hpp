#pragma once

#include <array>
#include <functional>
#include <optional>

#include <numbers>
#include "expr/expression.hpp"
#include "mesh/cut_mesh.hpp"
#include "physics/time_interval.hpp"

namespace slipline {

inline constexpr double degree = std::numbers::pi / 180;

/// How a body moves. Along each of x, y and its angle it follows a given path, or is free.
struct Motion {
  struct PathPoint {
    RigidVector pose;
    RigidVector velocity;
  };

  /// Throws an Error if it is not finite. A free body only starts from it.
  std::function<PathPoint(double t)> path;
  std::array<bool, 3> is_free{};
  RigidVector inertia{};  ///< the mass twice, and the moment about the origin
  /// The user's force and torque on a free body. It may be empty.
  std::function<RigidVector(double t, const RigidVector& pose, const RigidVector& velocity)> pull{};
  double radius = 0;  ///< of the part of the body that matters

  bool has_freedom() const { return std::ranges::count(is_free, true) > 0; }
  /// At most how far a change of pose takes any point, along the axes that are not free.
  double given_distance(RigidVector change) const;
  /// A time within `interval` at which the path jumps by more than `least`.
  std::optional<double> find_jump(TimeInterval interval, double least) const;
};

/// The path from shift_x, shift_y and the angle in degrees, as expressions of t.
std::function<Motion::PathPoint(double)> compile_path(const Definitions& definitions,
                                                      const std::vector<Expression>& expressions);

/// The pull from the two parts of a force, and a torque.
decltype(Motion::pull) compile_pull(const Definitions& definitions,
                                    const std::vector<Expression>& expressions);

}  // namespace slipline
