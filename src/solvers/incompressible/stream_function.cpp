#include "solvers/incompressible/stream_function.hpp"

#include <numeric>

namespace slipline {
namespace {

double width_of(const Grid& grid, Axis axis, int k) {
  return grid.mesh()[axis].width(grid.global(axis, k));
}

/// Round an axis, the velocities that Stokes's stream function is the plane one of.
FaceVelocity times_radius(const Grid& grid, const FaceVelocity& velocity) {
  return [&](Axis axis, int i, int j) {
    const int row = grid.global(Axis::y, j);
    return velocity(axis, i, j) *
           (axis == Axis::x ? grid.mesh().y.center(row) : grid.mesh().y.face(row));
  };
}

/// Collective. By how much the stream function rises over each block along the left side of the
/// domain (y), and then along the bottom of this rank's row of blocks (x).
PerAxis<std::vector<double>> rises_of_blocks(const Grid& grid, const FaceVelocity& velocity) {
  const auto ranks = static_cast<std::size_t>(grid.comm().size());
  const auto own = static_cast<std::size_t>(grid.comm().rank());
  std::vector<double> all(2 * ranks);
  for (int i = 0; i < grid.cells(Axis::x); ++i)
    all[own] -= velocity(Axis::y, i, 0) * width_of(grid, Axis::x, i);
  for (int j = 0; j < grid.cells(Axis::y); ++j)
    all[ranks + own] += velocity(Axis::x, 0, j) * width_of(grid, Axis::y, j);
  grid.comm().reduce(all, MPI_SUM);

  PerAxis<std::vector<double>> rises;
  const auto in_a_row = static_cast<std::size_t>(grid.ranks().x);
  for (std::size_t k = 0; k < in_a_row; ++k) rises.x.push_back(all[own - own % in_a_row + k]);
  for (std::size_t k = 0; k < ranks; k += in_a_row) rises.y.push_back(all[ranks + k]);
  return rises;
}

}  // namespace

/// The stream function is summed over the faces to the corners, and a cell has the mean of its four
/// corners.
void find_stream_function(const Grid& grid, const FaceVelocity& given, std::span<double> values) {
  const FaceVelocity velocity = grid.mesh().is_axisymmetric() ? times_radius(grid, given) : given;
  const auto [along_x, along_y] = rises_of_blocks(grid, velocity);
  const PerAxis<int> place = grid.place_of(grid.comm().rank());
  double left = std::accumulate(along_x.begin(), along_x.begin() + place.x, 0.0) +
                std::accumulate(along_y.begin(), along_y.begin() + place.y, 0.0);
  double integral = 0;
  auto value = values.begin();
  for (int j = 0; j < grid.cells(Axis::y); ++j) {
    const double dy = width_of(grid, Axis::y, j);
    const double rise = velocity(Axis::x, 0, j) * dy;
    double on_face = left + 0.5 * rise;
    left += rise;
    for (int i = 0; i < grid.cells(Axis::x); ++i) {
      const double dx = width_of(grid, Axis::x, i);
      const double fall = 0.5 * (velocity(Axis::y, i, j) + velocity(Axis::y, i, j + 1)) * dx;
      integral += (*value++ = on_face - 0.5 * fall) * dx * dy;
      on_face -= fall;
    }
  }

  const Mesh& mesh = grid.mesh();
  if (!mesh.x.periodic() || !mesh.y.periodic()) return;
  const double of_mean_flow = 0.5 * (std::reduce(along_x.begin(), along_x.end()) +
                                     std::reduce(along_y.begin(), along_y.end()));
  const double mean = grid.comm().reduce(integral, MPI_SUM) / (mesh.x.length() * mesh.y.length());
  for (double& each : values) each += of_mean_flow - mean;
}

}  // namespace slipline
