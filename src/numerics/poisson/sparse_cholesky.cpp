#include "numerics/poisson/sparse_cholesky.hpp"

#include "base/error.hpp"

namespace slipline {

SparseCholesky::SparseCholesky(const Communicator& comm, Mat matrix, bool is_singular) {
  OwnedVec spread;
  check_petsc(MatCreateVecs(matrix, spread.receive(), nullptr));
  check_petsc(VecScatterCreateToZero(spread.get(), to_root_.receive(), rhs_.receive()));
  check_petsc(VecDuplicate(rhs_.get(), solution_.receive()));

  PetscInt count = 0;
  check_petsc(VecGetSize(rhs_.get(), &count));
  PetscOwner<IS, ISDestroy> rows;
  check_petsc(ISCreateStride(PETSC_COMM_SELF, count, 0, 1, rows.receive()));
  IS all = rows.get();
  Mat* whole = nullptr;
  check_petsc(MatCreateSubMatrices(matrix, 1, &all, &all, MAT_INITIAL_MATRIX, &whole));
  const std::shared_ptr<Mat> owner(whole, [](Mat* each) { (void)MatDestroySubMatrices(1, &each); });
  comm.on_root([&] { factor(*whole, is_singular); });
}

/// A link from one cell to the ground fixes the constant. Nothing flows along that link, since the
/// sources add up to zero.
void SparseCholesky::factor(Mat whole, bool is_singular) {
  if (is_singular) {
    check_petsc(MatSetValue(whole, 0, 0, 1, ADD_VALUES));
    check_petsc(MatAssemblyBegin(whole, MAT_FINAL_ASSEMBLY));
    check_petsc(MatAssemblyEnd(whole, MAT_FINAL_ASSEMBLY));
  }
  check_petsc(MatSetOption(whole, MAT_SPD, PETSC_TRUE));
  check_petsc(PCCreate(PETSC_COMM_SELF, factor_.receive()));
  PC cholesky = factor_.get();
  check_petsc(PCSetOperators(cholesky, whole, whole));
  check_petsc(PCSetType(cholesky, PCCHOLESKY));
  check_petsc(PCFactorSetMatOrderingType(cholesky, MATORDERINGND));
  check_petsc(PCFactorSetZeroPivot(cholesky, 0));  // a cell may have only slits for faces
#ifdef PETSC_HAVE_SUITESPARSE
  // CHOLMOD factors ten times sooner than PETSc. It solves sooner with plain columns than with the
  // blocks that it factors.
  check_petsc(PCFactorSetMatSolverType(cholesky, MATSOLVERCHOLMOD));
  check_petsc(PCSetOptionsPrefix(cholesky, "bodies_"));
  check_petsc(
      PetscOptionsInsertString(nullptr,
                               "-bodies_mat_cholmod_final_asis 0 -bodies_mat_cholmod_final_super 0 "
                               "-bodies_mat_cholmod_final_resymbol 1"));
#endif
  check_petsc(PCSetUp(cholesky));
  PCFailedReason failure = PC_NOERROR;
  check_petsc(PCGetFailedReason(cholesky, &failure));
  if (failure != PC_NOERROR)
    throw numerical_failure("the Poisson equation among these bodies has no Cholesky factor");
}

void SparseCholesky::solve(Vec rhs, Vec solution) {
  const auto move = [&](Vec from, Vec to, ScatterMode way) {
    check_petsc(VecScatterBegin(to_root_.get(), from, to, INSERT_VALUES, way));
    check_petsc(VecScatterEnd(to_root_.get(), from, to, INSERT_VALUES, way));
  };
  move(rhs, rhs_.get(), SCATTER_FORWARD);
  if (factor_.get() != nullptr) check_petsc(PCApply(factor_.get(), rhs_.get(), solution_.get()));
  move(solution_.get(), solution, SCATTER_REVERSE);
}

}  // namespace slipline
