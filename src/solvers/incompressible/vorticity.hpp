#pragma once

#include "solvers/incompressible/incompressible_solver.hpp"

namespace slipline {

/// Levy's scheme for incompressible flow in the vorticity form (2005, section 3). The potential is
/// the stream function, less that of the mean flow; face velocities are its differences between
/// cell corners, and so exactly divergence-free.
class VorticitySolver final : public IncompressibleSolver {
 public:
  /// The initial data are u, v, the scalars, and the vorticity unless it `starts_from_velocity`.
  VorticitySolver(const SolverContext& context, bool starts_from_velocity);

  void initialize(Field& state, const CellFunction& initial) override;
  void restore(const Field& state, const NamedArrays& memory) override;

 private:
  void adopt_flow(Field& state, const Field& before, double time) override;
  void absorb_impulse(Field& state, double time, double /*duration*/) override {
    solve_stream_function(state, state, time);
  }
  int project(const Stage& stage) override;
  void complete_state(Field& state) override;
  void flow_row(const Field& state, int j, Row row) const override;
  void read_potential(Field& state, double time, const std::string& name,
                      std::span<double> values) override;
  /// The carried variables, and then u and v.
  ConstRow row_for_terms(const Field& state, int j) override;

  void fill_all_ghosts(Field& state);
  int solve_stream_function(Field& state, const Field& guess, double time);
  /// The stream function at the corners below row j.
  void corners(const Field& state, int j, double* psi) const;
  void take_curl(Field& flow, Field& state);
  /// From the variables `first` and `first` + 1 of a field, velocities along x and y.
  void take_mean_flow(const Field& field, int first);
  bool is_periodic() const { return grid_.mesh().x.periodic() && grid_.mesh().y.periodic(); }
  /// Brings the mean of the vorticity to `kept`. A mean far from `kept` is an Error that names
  /// `origin`, unless `origin` is null.
  void remove_net_vorticity(Field& state, double kept, const char* origin);

  bool starts_from_velocity_;
  Halo halo_;                        ///< the one exchange of a stage
  PerAxis<double> mean_flow_{0, 0};  ///< vorticity does not fix it, so it stays as it began
  RowBuffer corners_;
  std::optional<RowBuffer> with_velocity_;  ///< if a source reads that
};

}  // namespace slipline
