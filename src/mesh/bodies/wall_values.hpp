#pragma once

#include "mesh/cut_mesh.hpp"

namespace slipline {

using WallState = std::array<double, max_variables>;

/// What a wall gives at a place. It has its velocity from `velocity` on, of which the part along
/// its `normal` is taken away, since it only slides.
WallState wall_values(const Segment& wall, Point place, Point normal, int velocity, double time);

/// The bodies that give values which change with time, for a system of `variables`.
std::vector<Driver> body_drivers(const Grid& grid, int variables);

}  // namespace slipline
