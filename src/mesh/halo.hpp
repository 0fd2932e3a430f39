#pragma once

#include "base/profile.hpp"
#include "base/star_forest.hpp"
#include "mesh/field.hpp"

namespace slipline {

/// Fills ghost cells that other ranks or periodic images own, with one message a neighbour.
/// DMGlobalToLocal would copy the interior as well, so this is a PetscSF on the DMDA's layout that
/// works in place.
class Halo {
 public:
  /// The ghost cells of some variables that a stencil needs.
  struct Part {
    Range variables;
    PerAxis<int> depth;
    bool corners = false;
  };

  /// For fields that hold `variables` in all.
  Halo(const Grid& grid, int variables, const std::vector<Part>& parts, Profile& profile);
  /// Every ghost cell of the variables `exchanged`, corners included.
  Halo(const Grid& grid, int variables, Range exchanged, Profile& profile);

  void exchange(Field& field) {
    begin(field);
    end(field);
  }

  /// Between `begin` and `end`, the ghost cells and the cells that they copy must be left alone.
  void begin(Field& field);
  void end(Field& field);

 private:
  StarForest forest_;
  Profile& profile_;
};

}  // namespace slipline
