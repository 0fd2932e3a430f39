#pragma once

#include <slipline/detail/system.hpp>
#include "mesh/bodies/near_wall_cells.hpp"
#include "solvers/scalar_ranges.hpp"

namespace slipline {

/// State redistribution (Berger and Giuliani 2021), with the weights of Giuliani et al. (2022). A
/// small cut cell cannot take a whole cell's step alone. So it forms a neighbourhood with some
/// neighbours, each neighbourhood takes the step with what its members gain, and a cell gets its
/// parts of the neighbourhoods back. That conserves the totals. A neighbourhood has the mean of the
/// slopes that its members had before the step, since the neighbourhoods around it may all lie
/// along the wall, and could not give it one. Under gravity its profile is that of an atmosphere.
class StateRedistribution {
 public:
  /// Collective. For this rank's block.
  StateRedistribution(const SolverContext& context, const NearWallCells& near_wall,
                      const ScalarRanges& ranges);

  /// To be set for this rank's core cells: the conserved state, the gain in its totals, and its
  /// slopes.
  double* state(std::size_t cell) { return steps_[cell]; }
  double* gain(std::size_t cell) { return steps_[cell] + pitch_; }
  double* slope(Axis axis, std::size_t cell) { return gain(cell) + pitch_ * (1 + index(axis)); }

  /// As CutCellFluxes::find_wall_bounds.
  double* wall_bounds(std::size_t cell) { return steps_[cell] + 4 * pitch_; }
  /// Under gravity: two numbers, as CutCellReconstruction::pull.
  double* pull(std::size_t cell) {
    return wall_bounds(cell) + std::ptrdiff_t{2} * (size_ - flow_size_);
  }

  /// Collective.
  void redistribute();
  /// The new state of one of this rank's core cells.
  void find_result(std::size_t cell, double* result) const;

  bool is_in_a_channel(std::size_t cell) const { return neighbourhoods_[cell].is_in_a_channel; }

  /// The volume of a cell's neighbourhood, over the area of the walls in it that resist a flow
  /// along `normal`. In a channel the depth is halved, since the slopes across a channel are
  /// unsure.
  double depth_behind_walls(std::size_t cell, Point normal) const {
    const Neighbourhood& neighbourhood = neighbourhoods_[cell];
    return (neighbourhood.is_in_a_channel ? 0.5 : 1) * neighbourhood.volume /
           (normal.x * dot(neighbourhood.walls.x, normal) +
            normal.y * dot(neighbourhood.walls.y, normal));
  }

 private:
  /// A part of a cell in a neighbourhood.
  struct Part {
    std::size_t other;  ///< the cell or the neighbourhood, whichever this is not listed in
    double weight;
    Point apart;            ///< from the neighbourhood's centroid to the cell's
    double thickening = 1;  ///< of the atmosphere, over that way
  };

  /// Each core cell has one, if only of itself.
  struct Neighbourhood {
    std::vector<Part> members;
    double volume = 0;
    PerAxis<Point> walls{{0, 0},
                         {0, 0}};  ///< the sum of their areas times the dyads of their normals
    bool is_in_a_channel = true;   ///< a narrow one, with no large cell around
    Point centroid{0, 0};          ///< from the centroid of its cell
  };

  void form_neighbourhoods();
  void measure_neighbourhood(std::size_t cell);
  void choose_local_work();
  /// Sets the members' thickening, and returns the volume that is weighted with it.
  double weigh(std::size_t neighbourhood);
  void find_slopes(std::size_t neighbourhood);
  void limit_scalars(std::size_t neighbourhood);

  const Grid& grid_;
  const NearWallCells& near_wall_;
  const ScalarRanges& ranges_;
  const GasRows* gas_;  ///< null for a typed law
  const TypedRows* typed_;
  bool has_gravity_;
  bool has_energy_;
  int size_;
  int flow_size_;
  std::size_t pitch_;  ///< whole batches of the state
  Profile& profile_;
  std::vector<Neighbourhood> neighbourhoods_;
  std::vector<std::vector<Part>> parts_;  ///< of each cell
  std::vector<std::size_t> needed_;
  NearWallValues steps_;
  NearWallValues means_;
  NearWallValues rigid_;  ///< the part of a state that does not compress: the stiffness and the
                          ///< volume fractions
  PerAxis<NearWallValues> slopes_;
};

}  // namespace slipline
