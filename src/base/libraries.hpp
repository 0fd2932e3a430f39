#pragma once

#include <mpi.h>

#include <string>
#include <vector>

namespace slipline {

/// Starts MPI and PETSc, and finalises each, unless the host program has started the library.
class Libraries {
 public:
  explicit Libraries(int threading = MPI_THREAD_SINGLE);
  ~Libraries();
  Libraries(const Libraries&) = delete;
  Libraries& operator=(const Libraries&) = delete;

  /// Separate from the constructor, so that a bad option can be reported through MPI. Throws
  /// PetscFailure, perhaps on some ranks only.
  void start_petsc(std::vector<std::string> options = {});

 private:
  bool owns_mpi_ = false;
  bool owns_petsc_ = false;
  // PETSc keeps pointers to its command line until it is finalised.
  std::vector<std::string> options_;
  std::vector<char*> arguments_;
};

/// A threaded BLAS would start a thread for each core in every rank. The user's own setting wins.
void use_one_blas_thread();

/// The options in PETSc's database that nothing has asked for.
std::vector<std::string> unused_petsc_options();

}  // namespace slipline
