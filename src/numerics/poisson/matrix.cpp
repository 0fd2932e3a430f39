#include "numerics/poisson/matrix.hpp"

namespace slipline {
namespace {

void attach_null_space(Mat matrix, const Grid& grid, const NullSpace& null_space) {
  const int dimension = null_space.dimension;
  if (dimension == 0) return;
  std::vector<OwnedVec> owners;
  std::vector<Vec> basis;
  for (int group = 0; group < dimension && dimension > 1; ++group) {
    basis.push_back(owners.emplace_back(make_vector(grid)).get());
    const VectorValues<double> values(basis.back());
    const double unit = std::sqrt(dimension / static_cast<double>(grid.mesh().cells()));
    double* value = values.data();
    for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
      for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
        *value++ = null_space.group_of(i, j) == group ? unit : 0;
      }
    }
  }
  PetscOwner<MatNullSpace, MatNullSpaceDestroy> space;
  check_petsc(MatNullSpaceCreate(grid.comm().get(), basis.empty() ? PETSC_TRUE : PETSC_FALSE,
                                 static_cast<PetscInt>(basis.size()), basis.data(),
                                 space.receive()));
  check_petsc(MatSetNullSpace(matrix, space.get()));
  check_petsc(MatSetTransposeNullSpace(matrix, space.get()));
}

}  // namespace

OwnedVec make_vector(const Grid& grid) {
  OwnedVec vector;
  check_petsc(VecCreate(grid.comm().get(), vector.receive()));
  check_petsc(VecSetSizes(vector.get(), static_cast<PetscInt>(grid.cells()), PETSC_DETERMINE));
  check_petsc(VecSetType(vector.get(), VECSTANDARD));
  return vector;
}

void set_rows(const Grid& grid, const std::function<void(int, double*)>& fill, double* row,
              Vec vector) {
  const std::ptrdiff_t width = grid.cells(Axis::x);
  const VectorValues<double> values(vector);
  for (int j = 0; j < grid.cells(Axis::y); ++j) {
    fill(j, row);
    std::copy_n(row, width, values.data() + j * width);
  }
}

std::function<void(int, double*)> weighted(const Grid& grid, const AxisLaplacian& y,
                                           const std::function<void(int, double*)>& fill) {
  return [&](int j, double* row) {
    fill(j, row);
    if (y.weighting == Weighting::plane) return;
    const double weight = y.load_weight(grid.global(Axis::y, j));
    for_each_batch(grid.cells(Axis::x), [=](int i, auto inside) {
      store(row + i, inside(weight * load(row + i), load(row + i)));
    });
  };
}

void add_rows(const Grid& grid, const AxisLaplacian& y, Vec vector, Field& field, int variable) {
  const std::ptrdiff_t width = grid.cells(Axis::x);
  const VectorValues<const double> values(vector);
  for (int j = 0; j < grid.cells(Axis::y); ++j) {
    double* run = field[j][variable];
    std::transform(run, run + width, values.data() + j * width, run,
                   [lever = y.lever(grid.global(Axis::y, j))](double own, double more) {
                     return own + lever * more;
                   });
  }
}

OwnedMat make_matrix(const Grid& grid) {
  const auto local = static_cast<PetscInt>(grid.cells());
  OwnedMat matrix;
  check_petsc(MatCreateAIJ(grid.comm().get(), local, local, PETSC_DETERMINE, PETSC_DETERMINE, 5,
                           nullptr, 4, nullptr, matrix.receive()));
  return matrix;
}

/// Blocks follow each other in the order of their ranks.
PetscInt row_of(const Grid& grid, int i, int j) {
  const Box block = grid.block(grid.owner(i, j));
  return PetscInt{block.y.begin} * grid.mesh().x.cells() +
         PetscInt{block.x.begin} * block.y.size() + PetscInt{j - block.y.begin} * block.x.size() +
         (i - block.x.begin);
}

double mass_of(const Laplacian& laplacian, int i, int j) {
  const double capacity = laplacian.capacity_of(i, j);
  return (capacity > 0 ? capacity : 1) * laplacian.x.mass(i) * laplacian.y.mass(j);
}

void add_corrections(const Grid& grid, const Laplacian& laplacian, Mat matrix) {
  for (const Laplacian::Correction& correction : laplacian.corrections) {
    const auto take = [&](int i, int j, int other_i, int other_j) {
      if (grid.owner(i, j) != grid.comm().rank()) return;
      const PetscInt row = row_of(grid, i, j);
      check_petsc(MatSetValue(matrix, row, row, -correction.conductance, ADD_VALUES));
      if (correction.joins_cells())
        check_petsc(MatSetValue(matrix, row, row_of(grid, other_i, other_j), correction.conductance,
                                ADD_VALUES));
    };
    take(correction.i, correction.j, correction.other_i, correction.other_j);
    if (correction.joins_cells())
      take(correction.other_i, correction.other_j, correction.i, correction.j);
  }
  check_petsc(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check_petsc(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

OwnedMat assemble(const Grid& grid, const Laplacian& laplacian) {
  OwnedMat matrix = make_matrix(grid);
  for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
    for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
      const PetscInt row = row_of(grid, i, j);
      const double dx = laplacian.x.mass(i);
      const double dy = laplacian.y.mass(j);
      double diagonal = laplacian.x.wall_link(i) * dy + laplacian.y.wall_link(j) * dx +
                        laplacian.shift * mass_of(laplacian, i, j);
      const auto connect = [&](int to_i, int to_j, double link) {
        if (link == 0) return;
        check_petsc(MatSetValue(matrix.get(), row, row_of(grid, to_i, to_j), -link, ADD_VALUES));
        diagonal += link;
      };
      connect(laplacian.x.previous(i), j, laplacian.x.link_back(i) * dy);
      connect(laplacian.x.next(i), j, laplacian.x.link(i) * dy);
      connect(i, laplacian.y.previous(j), laplacian.y.link_back(j) * dx);
      connect(i, laplacian.y.next(j), laplacian.y.link(j) * dx);
      check_petsc(MatSetValue(matrix.get(), row, row, diagonal, ADD_VALUES));
    }
  }
  add_corrections(grid, laplacian, matrix.get());
  check_petsc(MatSetOption(matrix.get(), MAT_SYMMETRIC, PETSC_TRUE));
  attach_null_space(matrix.get(), grid, NullSpace(laplacian));
  return matrix;
}

}  // namespace slipline
