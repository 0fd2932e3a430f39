#include "base/libraries.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string_view>

#include "base/communicator.hpp"
#include "base/error.hpp"
#include "base/petsc.hpp"

namespace slipline {

Libraries::Libraries(int threading) {
  int started = 0;
  check_mpi(MPI_Initialized(&started));
  owns_mpi_ = started == 0;
  int provided = 0;
  if (owns_mpi_) check_mpi(MPI_Init_thread(nullptr, nullptr, threading, &provided));
}

Libraries::~Libraries() {
  if (mpi_has_ended()) return;
  if (owns_petsc_) static_cast<void>(PetscFinalize());
  if (owns_mpi_) MPI_Finalize();
}

void Libraries::start_petsc(std::vector<std::string> options) {
  PetscBool started = PETSC_FALSE;
  check_petsc(PetscInitialized(&started));
  if (started == PETSC_TRUE) return;
  options_ = std::move(options);
  options_.insert(options_.begin(), "slipline");
  for (std::string& option : options_) arguments_.push_back(option.data());
  arguments_.push_back(nullptr);
  int count = static_cast<int>(options_.size());
  char** arguments = arguments_.data();
  // PETSc's handlers would turn a scheduler's signal into a stack trace.
  check_petsc(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  check_petsc(PetscInitialize(&count, &arguments, nullptr, nullptr));
  owns_petsc_ = true;
}

void use_one_blas_thread() {
  for (const char* variable : {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"}) {
    if (std::getenv(variable) != nullptr) return;
  }
  for (const char* name :
       {"openblas_set_num_threads", "MKL_Set_Num_Threads", "omp_set_num_threads"}) {
    if (void* set = dlsym(RTLD_DEFAULT, name)) reinterpret_cast<void (*)(int)>(set)(1);
  }
}

std::vector<std::string> unused_petsc_options() {
  // Options that only PetscFinalize reads.
  static constexpr std::array<std::string_view, 6> read_last{
      "options_left", "options_view", "log_view", "memory_view", "objects_dump", "citations"};
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check_petsc(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> unused;
  for (const std::string_view name : std::span(names, static_cast<std::size_t>(count))) {
    if (std::ranges::count(read_last, name) == 0) unused.push_back(fmt::format("-{}", name));
  }
  check_petsc(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return unused;
}

}  // namespace slipline
