#pragma once

#include <functional>

#include "mesh/grid.hpp"

namespace slipline {

/// The velocity through the lower face, along an axis, of local cell (i, j).
using FaceVelocity = std::function<double(Axis, int i, int j)>;

/// Collective. The stream function of a flow with no divergence, at this rank's cells, row by row.
/// It is 0 in the lower left corner. In a periodic box that holds for the part of the mean flow,
/// and the rest has no mean, as in the vorticity form.
void find_stream_function(const Grid& grid, const FaceVelocity& given, std::span<double> values);

}  // namespace slipline
