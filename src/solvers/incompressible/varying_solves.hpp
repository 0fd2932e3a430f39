#pragma once

#include "numerics/poisson/varying_helmholtz.hpp"
#include "physics/boundaries/boundaries.hpp"
#include "physics/terms/coefficients.hpp"
#include "solvers/context.hpp"

namespace slipline {

/// The implicit solves of the scalars whose diffusivities vary. Every call is collective.
class VaryingSolves {
 public:
  VaryingSolves(const SolverContext& context, const Boundaries& boundaries);

  /// Finds the diffusivities on the faces, for the fields of `state`, which needs ghost cells.
  void find_diffusivities(const Field& state, double time);
  /// The integrals of div(D grad) of the k-th of those scalars over the cells of row j.
  void find_integrals(const Field& state, int k, int j, double* integrals) const;
  /// Adds to that scalar the solution u of u / dt - div(D grad u) = f, with the integrals of f.
  void add_solution(int k, double dt, const RightHandSide& integrals, Field& state);

 private:
  /// On the lower faces along `axis` of the cells of row j.
  const double* diffusivities(int k, Axis axis, int j) const {
    return on_faces_[j][2 * k + static_cast<int>(index(axis))];
  }

  const Grid& grid_;
  const Boundaries& boundaries_;
  const std::vector<int>& variables_;
  Metrics metrics_;
  Coefficients coefficients_;
  Field on_faces_;
  VaryingHelmholtz solver_;
};

}  // namespace slipline
