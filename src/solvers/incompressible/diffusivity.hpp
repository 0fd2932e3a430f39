#pragma once

#include "mesh/field.hpp"
#include "mesh/sides.hpp"

namespace slipline {

/// The diffusivity of one variable on this rank's block: a number, or the values of the state in
/// hand.
struct Diffusivity {
  enum { x_faces, y_faces, cells, runs };

  double constant = 0;
  const Field* varying = nullptr;
  int first = 0;  ///< of its runs in `varying`

  /// On the lower faces of the cells of row j, and in those cells.
  Coefficient on_faces(Axis axis, int j) const { return of(static_cast<int>(index(axis)), j); }
  Coefficient in_cells(int j) const { return of(cells, j); }

  /// On a face of a local cell.
  double on_face(PerAxis<int> cell, SidePlace face) const {
    cell[face.normal] += face.upper ? 1 : 0;
    return on_faces(face.normal, cell.y).of_cell(cell.x);
  }

  /// A constant is left out of an operator, and multiplies its result instead.
  double factor() const { return varying != nullptr ? 1 : constant; }
  Diffusivity over_factor() const { return varying != nullptr ? *this : Diffusivity{1}; }

 private:
  Coefficient of(int run, int j) const {
    return varying != nullptr ? Coefficient{(*varying)[j][first + run]}
                              : Coefficient{nullptr, constant};
  }
};

}  // namespace slipline
