#pragma once

#include "mesh/bodies/band.hpp"
#include "physics/terms/gas.hpp"

namespace slipline {

/// State redistribution (Berger and Giuliani 2021), with the weights of Giuliani et al. (2022). A
/// small cut cell cannot take a whole cell's step alone. So it forms a pool with some neighbours,
/// each pool takes the step with what its members gain, and a cell gets its parts of the pools
/// back. That conserves the totals. A pool has the mean of the slopes that its members had before
/// the step, since the pools around it may all lie along the wall, and could not give it one.
class StateRedistribution {
 public:
  /// Collective. For this rank's block.
  StateRedistribution(const Grid& grid, const Band& band, const System& system, GasLaw gas,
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

  /// The volume of a cell's pool, over the area of the walls in it that resist a flow along
  /// `normal`. In a channel it is half of that, since the slopes across it are unsure.
  double depth_behind_walls(std::size_t cell, Point normal) const {
    const Pool& pool = pools_[cell];
    return (pool.is_in_a_channel ? 0.5 : 1) * pool.volume /
           (normal.x * dot(pool.walls.x, normal) + normal.y * dot(pool.walls.y, normal));
  }

 private:
  /// A part of a cell in a pool.
  struct Part {
    std::size_t other;  ///< the cell or the pool, whichever this is not listed in
    double weight;
    Point apart;  ///< from the pool's centroid to the cell's
  };

  /// Each core cell has one, if only of itself.
  struct Pool {
    std::vector<Part> members;
    double volume = 0;
    PerAxis<Point> walls{{0, 0},
                         {0, 0}};  ///< the sum of their areas times the dyads of their normals
    bool is_in_a_channel = true;   ///< a narrow one, with no large cell around
    Point centroid{0, 0};          ///< from that of its cell
  };

  void form_pools();
  void measure_pool(std::size_t cell);
  void choose_local_work();
  void find_slopes(std::size_t pool);

  const Grid& grid_;
  const Band& band_;
  GasLaw gas_;
  int size_;
  int flow_size_;
  std::size_t pitch_;  ///< whole batches of the state
  Profile& profile_;
  std::vector<Pool> pools_;
  std::vector<std::vector<Part>> parts_;  ///< of each cell
  std::vector<std::size_t> needed_pools_;
  BandValues steps_;
  BandValues means_;
  PerAxis<BandValues> slopes_;
};

}  // namespace slipline
