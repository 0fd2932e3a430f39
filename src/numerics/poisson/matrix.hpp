#pragma once

#include <petscpc.h>

#include "mesh/field.hpp"
#include "numerics/poisson/laplacian.hpp"

namespace slipline {

using OwnedMat = PetscOwner<Mat, MatDestroy>;
using OwnedVec = PetscOwner<Vec, VecDestroy>;

#ifdef PETSC_HAVE_HYPRE
inline constexpr const char* algebraic_multigrid = PCHYPRE;
#else
inline constexpr const char* algebraic_multigrid = PCGAMG;
#endif

/// One number for each of this rank's cells, row by row, as in the DMDA's global vectors.
OwnedVec make_vector(const Grid& grid);

/// Has `fill(j, row)` write each local row j, in whole batches, and puts the rows into `vector`.
void set_rows(const Grid& grid, const std::function<void(int, double*)>& fill, double* row,
              Vec vector);
/// Adds `vector` to a variable of `field`.
void add_rows(const Grid& grid, const AxisLaplacian& y, Vec vector, Field& field, int variable);

/// `fill`, with each row multiplied by its AxisLaplacian::load_weight. It must not outlive the
/// arguments.
std::function<void(int, double*)> weighted(const Grid& grid, const AxisLaplacian& y,
                                           const std::function<void(int, double*)>& fill);

/// An empty matrix, with room for each cell and its four neighbours.
OwnedMat make_matrix(const Grid& grid);
/// The row of a cell of the mesh.
PetscInt row_of(const Grid& grid, int i, int j);

/// The Laplacian as a sparse matrix, with its null space attached.
OwnedMat assemble(const Grid& grid, const Laplacian& laplacian);

/// Adds the corrections of a Laplacian to its matrix, and assembles that.
void add_corrections(const Grid& grid, const Laplacian& laplacian, Mat matrix);

/// The values of a vector on this rank, for one scope. `Number` is `double` or `const double`.
template <class Number>
class VectorValues {
 public:
  explicit VectorValues(Vec vector) : vector_(vector) {
    if constexpr (std::is_const_v<Number>) {
      check_petsc(VecGetArrayRead(vector, &values_));
    } else {
      check_petsc(VecGetArray(vector, &values_));
    }
  }
  ~VectorValues() {
    if constexpr (std::is_const_v<Number>) {
      static_cast<void>(VecRestoreArrayRead(vector_, &values_));
    } else {
      static_cast<void>(VecRestoreArray(vector_, &values_));
    }
  }
  VectorValues(const VectorValues&) = delete;
  VectorValues& operator=(const VectorValues&) = delete;

  Number* data() const { return values_; }

 private:
  Vec vector_;
  Number* values_ = nullptr;
};

/// A cell's entry in the diagonal mass matrix, which the shift multiplies.
double mass_of(const Laplacian& laplacian, int i, int j);

}  // namespace slipline
