#include "base/petsc.hpp"

#include <new>
#include <string>

namespace slipline {
namespace {

std::string& last_explanation() {
  static std::string text;
  return text;
}

PetscErrorCode remember_error(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/,
                              const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                              const char* explanation, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && explanation != nullptr) last_explanation() = explanation;
  return code;
}

}  // namespace

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  std::string text = std::exchange(last_explanation(), {});
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();  // the text is only a function's name
  if (text.find_first_not_of(' ') == std::string::npos) {
    const char* kind = nullptr;
    static_cast<void>(PetscErrorMessage(code, &kind, nullptr));
    text = kind != nullptr ? kind : "error " + std::to_string(code);
  }
  throw PetscFailure("PETSc: " + text.substr(0, text.find('\n')));
}

QuietPetscErrors::QuietPetscErrors() {
  check_petsc(PetscPushErrorHandler(remember_error, nullptr));
}

QuietPetscErrors::~QuietPetscErrors() {
  static_cast<void>(PetscPopErrorHandler());
}

}  // namespace slipline
