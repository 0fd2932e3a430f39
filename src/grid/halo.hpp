#pragma once

#include <petscsf.h>

#include "core/profile.hpp"
#include "grid/field.hpp"

namespace slipline {

/// Fills the ghost cells that other ranks or periodic images own, corners included, with one
/// message a neighbour. DMGlobalToLocal would copy the interior as well, so this is a PetscSF on
/// the DMDA's layout that works in place.
class Halo {
 public:
  /// For the variables `exchanged` of fields that hold `variables` in all.
  Halo(const Grid& grid, int variables, Range exchanged, Profile& profile);

  void exchange(Field& field) {
    begin(field);
    end(field);
  }

  /// In between, the ghost cells and the cells that they copy must be left alone.
  void begin(Field& field);
  void end(Field& field);

 private:
  PetscOwner<PetscSF, PetscSFDestroy> star_forest_;
  Profile& profile_;
};

}  // namespace slipline
