#pragma once

#include <slipline/limiters/stretch.hpp>
#include <span>
#include <vector>

#include <slipline/detail/row.hpp>

namespace slipline {

/// How a limiter meets a non-uniform grid (Zeng, sections 2.2, 4 and 5.1).
enum class Slopes { enhanced, conventional, consistent };

/// A limiter's weights for the cells of a row, one run a weight.
struct RowWeights {
  ConstRow runs;
  int step = 0;  ///< 1 along x; 0 along y, where one batch serves the whole row
};

/// A slope limiter as row functions.
class RowLimiter {
 public:
  virtual ~RowLimiter() = default;

  /// What the row functions need to know of a cell; nothing if they take the grid for uniform.
  virtual std::vector<double> weights(const Stretch& cell) const = 0;

  /// The change across each cell, from the differences to its neighbours. May work in place.
  virtual void slopes(ConstRow backward, ConstRow forward, RowWeights weights, Row slopes,
                      int variables, int n) const = 0;

  /// The face values of the limited linear profiles, kept positive where `roles` asks for it.
  virtual void faces(Stencil w, RowWeights weights, Faces faces, std::span<const Role> roles,
                     int n) const = 0;
};

}  // namespace slipline
