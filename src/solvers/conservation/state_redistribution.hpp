#pragma once

#include <slipline/detail/system.hpp>
#include "mesh/bodies/near_wall_cells.hpp"

namespace slipline {

/// State redistribution (Berger and Giuliani 2021), with the weights of Giuliani et al. (2022). A
/// small cut cell cannot take a whole cell's step alone. So it forms a neighbourhood with some
/// neighbours, each neighbourhood takes the step with what its members gain, and a cell gets its
/// parts of the neighbourhoods back. That conserves the totals. A neighbourhood has the mean of the
/// slopes that its members had before the step, since the neighbourhoods around it may all lie
/// along the wall, and could not give it one.
class StateRedistribution {
 public:
  /// Collective. For this rank's block.
  StateRedistribution(const Grid& grid, const NearWallCells& near_wall, const System& system,
                      Profile& profile);

  /// To be set for this rank's core cells: the conserved state, the gain in its totals, and its
  /// slopes.
  double* state(std::size_t cell) { return steps_[cell]; }
  double* gain(std::size_t cell) { return steps_[cell] + pitch_; }
  double* slope(Axis axis, std::size_t cell) { return gain(cell) + pitch_ * (1 + index(axis)); }

  /// Collective.
  void redistribute();
  /// The new state of one of this rank's core cells.
  void find_result(std::size_t cell, double* result) const;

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
    Point apart;  ///< from the neighbourhood's centroid to the cell's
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
  void find_slopes(std::size_t neighbourhood);

  const Grid& grid_;
  const NearWallCells& near_wall_;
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
  PerAxis<NearWallValues> slopes_;
};

}  // namespace slipline
