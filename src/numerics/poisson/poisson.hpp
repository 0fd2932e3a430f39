/// Solves Poisson and Helmholtz equations on a Grid, with no knowledge of the flow.
///
/// A Laplacian describes the operator. A Poisson takes the right-hand side row by row, and writes
/// the solution into a Field. By default the solve is one application of a DirectSolver: a
/// transform along one axis, by strips or by whole lines, a tridiagonal solve along the other for
/// each mode, and the transform back. A LineSolver joins the ranks' parts of the tridiagonal
/// systems. Where bodies or mixed sides keep the operator from separating, a Capacitance corrects
/// the result, or a KSP iterates; among moving bodies, a WallIteration.
/// Among many fixed bodies, a SparseCholesky replaces the DirectSolver and the Capacitance.
#pragma once

#include <petscksp.h>

#include <functional>

#include <exception>
#include "base/profile.hpp"
#include "mesh/field.hpp"
#include "numerics/poisson/capacitance.hpp"
#include "numerics/poisson/sparse_cholesky.hpp"
#include "numerics/poisson/wall_iteration.hpp"

namespace slipline {

/// Solves -laplacian(u) + shift u = f with PETSc, whose options have the prefix `poisson_`, or with
/// a shift `diffusion_`. The default preconditioner is the DirectSolver, as a PCSHELL. If the
/// preconditioner is exact and no option has the prefix, a solve applies it once, and needs no
/// matrix. Otherwise a solve is a KSPSolve on the assembled matrix.
class Poisson {
 public:
  /// Adds to the integral of f over one of this rank's cells.
  struct PointSource {
    PerAxis<int> cell;
    double amount;
  };

  /// The process grid of `size` ranks that suits the solver. None leaves the choice to the Grid.
  static std::optional<PerAxis<int>> preferred_ranks(const Mesh& mesh, int size, int reach);

  /// Collective, and does all the set-up.
  Poisson(const Grid& grid, const Laplacian& laplacian, Profile& profile);

  /// Collective. Sets `variable` of `solution` on this rank's cells, up to the null space; an
  /// iterative method starts from the same variable of `guess`. Returns the iterations taken.
  /// Throws an Error if the solve does not converge.
  int solve(const RightHandSide& rhs, const Field& guess, Field& solution, int variable,
            std::span<const PointSource> sources = {});
  /// As solve(), but adds the solution to `variable`. An iterative method starts from zero.
  /// Only this takes a Weighting::moment.
  void add_solution(const RightHandSide& in_the_plane, Field& field, int variable);

  /// Collective. Takes the corrections and the capacities of bodies that have moved. Returns false
  /// if that needs a new Poisson.
  bool recut(const Laplacian& laplacian);

  /// For the next solves among moving bodies, as in WallIteration::solve.
  void set_wall_tolerance(double tolerance) { wall_tolerance_ = tolerance; }

  /// Collective. Both the old and the new shift must be above 0. Going back to the old is cheap.
  void set_shift(double shift);

  /// Collective. A solution on this rank's cells, row by row, with no part in the null space.
  void read_centered(const Field& solution, int variable, std::span<double> values) const;

 private:
  static PetscErrorCode apply_direct_solver(PC preconditioner, Vec rhs, Vec solution);

  bool is_assembled() const { return residual_.get() != nullptr; }
  /// Returns the iterations.
  int solve_directly(const RightHandSide& rhs, Lines solution);
  void solve_scaled(const double* rhs, double* solution);
  void choose_solver();
  /// Saves the diagonal of a matrix that has `first_shift_`, and lists the cells to be scaled.
  void survey_diagonal();
  void set_diagonal();
  int run();
  void configure_multigrid() const;
  void start_from(const Field& guess, int variable);

  const Grid& grid_;
  Profile& profile_;
  Laplacian laplacian_;
  std::string prefix_;
  std::unique_ptr<DirectSolver> direct_;
  std::optional<Capacitance> capacitance_;
  std::optional<WallIteration> wall_iteration_;
  std::optional<SparseCholesky> cholesky_;
  OwnedMat plain_matrix_;  ///< with no corrections and no shift; made by the first `recut`
  OwnedMat matrix_;
  OwnedVec rhs_;
  OwnedVec solution_;
  OwnedVec residual_;  ///< only with an assembled matrix
  OwnedVec diagonal_;  ///< the matrix's diagonal at `first_shift_`, saved when first changed
  std::vector<double> masses_;
  /// A cell whose diagonal a body changes, with what the diagonal would be: plain + shift * area.
  struct ScaledCell {
    std::size_t cell;
    double plain;
    double area;
  };
  std::vector<ScaledCell> scaled_cells_;
  std::vector<std::pair<std::size_t, double>> scales_;  ///< for each of the scaled cells
  double wall_tolerance_ = 1e-11;
  double first_shift_;
  double prepared_shift_;  ///< at which the preconditioner was last set up
  PetscOwner<KSP, KSPDestroy> ksp_;
  PC preconditioner_ = nullptr;  ///< owned by the KSP
  RowBuffer row_;
  std::exception_ptr failure_;  ///< of the preconditioner, within a KSPSolve
  int direct_iterations_ = 0;   ///< of its latest application
  bool has_options_;            ///< of PETSc, with the prefix
  bool bypasses_ksp_ = false;
  bool checks_convergence_ = true;
  bool takes_guess_ = false;
};

}  // namespace slipline
