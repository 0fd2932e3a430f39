#include "numerics/poisson/convergence.hpp"

#include "base/error.hpp"
#include "numerics/poisson/matrix.hpp"

namespace slipline {

double norm_of(Vec vector) {
  double norm = 0;
  check_petsc(VecNorm(vector, NORM_2, &norm));
  return norm;
}

double residual_norm(Mat matrix, Vec rhs, Vec solution, Vec residual) {
  check_petsc(MatResidual(matrix, rhs, solution, residual));
  MatNullSpace null_space = nullptr;
  check_petsc(MatGetNullSpace(matrix, &null_space));
  if (null_space != nullptr) check_petsc(MatNullSpaceRemove(null_space, residual));
  return norm_of(residual);
}

void check_convergence(KSP ksp, std::string_view what) {
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check_petsc(KSPGetConvergedReason(ksp, &reason));
  if (reason > 0 && reason != KSP_CONVERGED_ITS) return;
  Vec rhs = nullptr;
  check_petsc(KSPGetRhs(ksp, &rhs));
  const double size = norm_of(rhs);
  if (!std::isfinite(size)) return;  // the flow failed first, and the report says where

  // A method that only counts iterations has not looked at the residual.
  Mat matrix = nullptr;
  Vec solution = nullptr;
  OwnedVec room;
  check_petsc(KSPGetOperators(ksp, &matrix, nullptr));
  check_petsc(KSPGetSolution(ksp, &solution));
  check_petsc(VecDuplicate(rhs, room.receive()));
  const double residual = residual_norm(matrix, rhs, solution, room.get());
  double tolerance = 0;
  check_petsc(KSPGetTolerances(ksp, &tolerance, nullptr, nullptr, nullptr));
  if (reason > 0 && residual <= std::sqrt(tolerance) * size) return;

  const char* name = nullptr;
  const char* prefix = nullptr;
  PetscInt iterations = 0;
  check_petsc(KSPGetConvergedReasonString(ksp, &name));
  check_petsc(KSPGetOptionsPrefix(ksp, &prefix));
  check_petsc(KSPGetIterationNumber(ksp, &iterations));
  throw numerical_failure(
      "{} did not converge: {} after {} iterations, with residual {:.3e} ({:.3e} of the "
      "right-hand side); check the -{} options",
      what, name, iterations, residual, residual / size, prefix);
}

}  // namespace slipline
