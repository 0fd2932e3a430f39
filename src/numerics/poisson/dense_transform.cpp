#include <petscsys.h>
// petscblaslapack.h needs petscsys.h first.
#include <petscblaslapack.h>

#include "base/error.hpp"
#include "numerics/poisson/transform.hpp"

// PETSc declares no divide-and-conquer eigensolver, which is ten times faster than its dsyev.
extern "C" void PETSCBLAS(syevd, SYEVD)(const char* job, const char* triangle,
                                        const PetscBLASInt* n, double* matrix,
                                        const PetscBLASInt* pitch, double* eigenvalues,
                                        double* work, const PetscBLASInt* work_size,
                                        PetscBLASInt* integers, const PetscBLASInt* integer_count,
                                        PetscBLASInt* info);

namespace slipline {
namespace {

class DenseTransform final : public Transform {
 public:
  DenseTransform(const Communicator& comm, const AxisLaplacian& laplacian)
      : n_(laplacian.cells()), vectors_(size() * size()) {
    eigenvalues_.resize(size());
    // One rank decides, since eigenvectors are not unique and every rank needs the same ones.
    comm.on_root([&] { decompose(laplacian); });
    for (std::vector<double>* values : {&eigenvalues_, &vectors_}) {
      check_mpi(
          MPI_Bcast(values->data(), static_cast<int>(values->size()), MPI_DOUBLE, 0, comm.get()));
    }
  }

  void forward(Lines cells, Lines modes, int count) override { multiply("T", cells, modes, count); }
  void backward(Lines modes, Lines cells, int count) override {
    multiply("N", modes, cells, count);
  }
  int lines_at_once() const override { return 4096; }  // the BLAS repacks its matrix at each call

 private:
  std::size_t size() const { return static_cast<std::size_t>(n_); }
  double& entry(int row, int column) {
    return vectors_[static_cast<std::size_t>(column) * size() + static_cast<std::size_t>(row)];
  }

  /// With M = diag(dx), M^-1/2 K M^-1/2 is symmetric, and M^-1/2 takes its eigenvectors to ours.
  void decompose(const AxisLaplacian& laplacian) {
    const auto scale = [&](int i) { return 1 / std::sqrt(laplacian.axis.width(i)); };
    for (int i = 0; i < n_; ++i) {
      const int next = laplacian.next(i);
      const double link = laplacian.link(i);
      entry(i, i) += laplacian.diagonal(i) * square(scale(i));
      entry(i, next) -= link * scale(i) * scale(next);
      entry(next, i) -= link * scale(i) * scale(next);
    }
    const PetscBLASInt work_size = 1 + 6 * n_ + 2 * n_ * n_;
    const PetscBLASInt integer_count = 3 + 5 * n_;
    std::vector<double> work(static_cast<std::size_t>(work_size));
    std::vector<PetscBLASInt> integers(static_cast<std::size_t>(integer_count));
    PetscBLASInt info = 0;
    PETSCBLAS(syevd, SYEVD)
    ("V", "L", &n_, vectors_.data(), &n_, eigenvalues_.data(), work.data(), &work_size,
     integers.data(), &integer_count, &info);
    if (info != 0) {
      throw numerical_failure("LAPACK found no eigenvectors for the Poisson solver (info {})",
                              info);
    }
    std::fill_n(eigenvalues_.begin(), laplacian.nullity(), 0.0);
    for (int mode = 0; mode < n_; ++mode) {
      for (int i = 0; i < n_; ++i) entry(i, mode) *= scale(i);
    }
  }

  void multiply(const char* transpose, Lines in, Lines out, PetscBLASInt count) const {
    const double one = 1;
    const double zero = 0;
    const auto in_pitch = static_cast<PetscBLASInt>(in.pitch);
    const auto out_pitch = static_cast<PetscBLASInt>(out.pitch);
    BLASgemm_(transpose, "N", &n_, &count, &n_, &one, vectors_.data(), &n_, in.data, &in_pitch,
              &zero, out.data, &out_pitch);
  }

  PetscBLASInt n_;
  std::vector<double> vectors_;  ///< the eigenvectors, as columns
};

}  // namespace

std::unique_ptr<Transform> make_dense_transform(const Communicator& comm,
                                                const AxisLaplacian& laplacian) {
  return std::make_unique<DenseTransform>(comm, laplacian);
}

}  // namespace slipline
