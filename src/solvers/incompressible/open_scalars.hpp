#pragma once

#include "physics/boundaries/boundaries.hpp"
#include "solvers/scalar_ranges.hpp"

namespace slipline {

/// Continues the scalars that do not diffuse into the first ghost cells of inlets and outlets, so
/// that the cells beside them have their whole slopes. A scalar that diffuses needs its ghost cells
/// for the side's condition.
class OpenScalars {
 public:
  OpenScalars(const SolverContext& context, const Boundaries& sides);

  ScalarRanges& ranges() { return ranges_; }
  /// The other ghost cells of `state` must be filled.
  void fill(Field& state) const;

 private:
  const Grid& grid_;
  const Boundaries& sides_;
  int size_;
  std::vector<int> scalars_;
  ScalarRanges ranges_;
};

}  // namespace slipline
