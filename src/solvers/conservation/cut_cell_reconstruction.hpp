#pragma once

#include "mesh/bodies/near_wall_cells.hpp"
#include "numerics/time/solver.hpp"
#include "physics/terms/coefficients.hpp"
#include "solvers/scalar_ranges.hpp"

namespace slipline {

/// Linear profiles of the primitive variables, in the NearWallCells that touch this rank's faces.
/// Under balanced gravity they are the departures from an isothermal atmosphere of each cell's own.
class CutCellReconstruction {
 public:
  /// Collective. `cells` are the cells that need a profile.
  CutCellReconstruction(const SolverContext& context, const NearWallCells& near_wall,
                        const ScalarRanges& ranges, std::vector<std::size_t> cells);

  /// Collective. From `stage.in`, and moved on by the time `ahead`, as in Hancock's half step.
  void find(const Stage& stage, double ahead, RankReport& report);

  const std::vector<std::size_t>& cells() const { return cells_; }
  /// The primitive state of a cell or one of its links, before it was moved. The viscosity follows
  /// it, if there is one, and then the diffusivities.
  const double* state(std::size_t cell) const { return states_[cell]; }
  /// The moved state at the centroid.
  const double* moved(std::size_t cell) const { return moved_[cell]; }
  /// The moved state at `reach` from the centroid. It writes whole batches.
  void at(std::size_t cell, Point reach, double* values) const {
    for (int v = 0; v < size_; v += lanes)
      store(values + v, load(moved_[cell] + v) + (reach.x * load(slopes_.x[cell] + v) +
                                                  reach.y * load(slopes_.y[cell] + v)));
    if (gravity_) compress_isothermally(values, std::exp(dot(pull(cell), reach)));
  }
  bool has_gravity() const { return gravity_.has_value(); }
  /// The gradient of the logarithm of the pressure in the cell's atmosphere.
  Point pull(std::size_t cell) const { return {states_[cell][pull_], states_[cell][pull_ + 1]}; }
  /// The slopes of the conserved variables, and then those of the scalars themselves.
  void find_conserved_slopes(std::size_t cell, Axis axis, double* slopes) const {
    if (gas_ == nullptr) {
      std::copy_n(slopes_[axis][cell], size_, slopes);
      return;
    }
    gas_->conserved_change(moved_[cell], slopes_[axis][cell], slopes);
    std::copy(free_slopes_[axis][cell] + flow_size_, free_slopes_[axis][cell] + size_,
              slopes + flow_size_);
  }

 private:
  void read_own_cells(const Stage& stage, RankReport& report);
  void read_gravity(Span cells, ConstRow q, const std::vector<std::size_t>& numbers);
  void compress_isothermally(double* w, double factor) const {
    if (is_plain_) {
      w[GasRows::mass] *= factor;
      if (flow_size_ > GasRows::energy) w[GasRows::energy] *= factor;
      return;
    }
    gas_->compress(w, factor);
    w[GasRows::energy] += (w[GasRows::energy] + gas_->stiffness(w)) * (factor - 1);
  }

  /// The density and the pressure of a link, carried along the two atmospheres to the cell.
  void carry(std::size_t cell, const NearWallCells::Link& link, double* w) const;

  /// A cell has one make-up throughout, and beside an interface one state.
  void level_materials(std::size_t cell);
  void find_slopes(std::size_t cell, double ahead);
  void move(std::size_t cell, double ahead);
  /// Takes away the slopes if the density or the pressure would all but vanish anywhere in the
  /// cell.
  void keep_positive(std::size_t cell);
  /// The two above, for a typed law.
  void move_typed(const TypedRows& law, std::size_t cell, double ahead);
  void keep_typed_positive(const TypedRows& law, std::size_t cell);
  void flatten(std::size_t cell);

  const Grid& grid_;
  const NearWallCells& near_wall_;
  const System& system_;
  const GasRows* gas_;  ///< null for a typed law
  const BodyForces& body_;
  const ScalarRanges& ranges_;
  std::optional<Accelerations> gravity_;
  int pull_ = 0;  ///< where that is among the numbers of a state
  int size_;
  int flow_size_;
  bool is_plain_;  ///< one material, with no stiffness
  bool is_flat_;
  Profile& profile_;
  std::vector<std::size_t> cells_;
  std::vector<Point> extents_;  ///< of the fluid of each cell, from its centroid
  NearWallCells::Runs own_runs_;
  std::vector<std::unique_ptr<Coefficients>> coefficients_;
  RowBuffer row_;
  NearWallValues states_;
  NearWallValues moved_;
  PerAxis<NearWallValues> slopes_;
  PerAxis<NearWallValues> free_slopes_;  ///< of the scalars, before their ranges limit them
};

}  // namespace slipline
