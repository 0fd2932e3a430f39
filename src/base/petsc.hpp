#pragma once

#include <petscsys.h>

#include <stdexcept>
#include <utility>

namespace slipline {

/// A failed PETSc call, with PETSc's own explanation.
class PetscFailure : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Throws PetscFailure if a PETSc call failed.
void check_petsc(PetscErrorCode code);

/// A scope in which a PETSc error is returned to the caller and no stack trace is printed.
class QuietPetscErrors {
 public:
  QuietPetscErrors();
  ~QuietPetscErrors();
  QuietPetscErrors(const QuietPetscErrors&) = delete;
  QuietPetscErrors& operator=(const QuietPetscErrors&) = delete;
};

/// Owns a PETSc object.
template <class Handle, PetscErrorCode (*destroy)(Handle*)>
class PetscOwner {
 public:
  PetscOwner() = default;
  PetscOwner(PetscOwner&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  PetscOwner& operator=(PetscOwner&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~PetscOwner() { static_cast<void>(destroy(&handle_)); }

  Handle get() const { return handle_; }
  /// For the PETSc function that creates the object.
  Handle* receive() { return &handle_; }

 private:
  Handle handle_ = nullptr;
};

}  // namespace slipline
