#pragma once

#include <optional>
#include <vector>

namespace slipline {

/// The waves of a flux Jacobian, by LAPACK. Matrices are stored column by column.
struct Eigensystem {
  Eigensystem(std::vector<double> jacobian, int size);

  /// False only if an eigenvalue is further from the real axis than rounding can explain. Rounding
  /// splits a multiple eigenvalue by a root of the last digit, so that is quite far.
  bool is_real() const;

  std::vector<double> speeds;  ///< the real parts of the eigenvalues
  std::vector<double> imaginary_parts;
  std::vector<double> vectors;
  double scale = 0;  ///< a speed that is typical of the matrix, whatever the units of the variables
};

/// The matrix that takes a jump in the flux to its part that moves to the left, where the waves on
/// the two sides of a face are those of the Jacobians `left` and `right` (the f-waves of Bale,
/// LeVeque, Mitran and Rossmanith 2002). There is none unless just `size` waves leave the face.
std::optional<std::vector<double>> leftward_part(const std::vector<double>& left,
                                                 const std::vector<double>& right, int size);

}  // namespace slipline
