#pragma once

#include <optional>

#include "numerics/methods/grid_limiter.hpp"
#include "numerics/methods/options.hpp"
#include "numerics/methods/reconstruction.hpp"

namespace slipline {

/// The profiles of carried scalars in the cells of a strip. They are the method's own: its limiter,
/// the parabola of `kappa`, or the interpolation of `weno5`. `jst` and `slip` take the default
/// limiter.
class ScalarProfiles {
 public:
  /// Profiles of the variables of `system` from `first` on.
  ScalarProfiles(const Grid& grid, const System& system, int first, const SchemeOptions& options,
                 bool staggered = false);

  int count() const { return count_; }

  /// `source` gives the conserved rows, and a profile will be asked for in the cells `columns`.
  void start(const Strip& strip, Range columns, Reconstruction::Source source);

  /// The scalars in row j. Here and in `faces` and `leeway`, cell 0 is the first of `columns`.
  ConstRow values(int j);
  /// The scalars' values on the faces along an axis.
  void faces(Axis axis, int j, Faces faces);
  /// The leeway_of each scalar in row j.
  void leeway(int j, Row distances);

 private:
  Stencil around(Axis axis, int j);
  void weno_faces(Axis axis, int j, Faces faces);

  int first_;
  int count_;
  bool by_mass_;
  bool is_2d_;
  int reach_;  ///< of a profile
  std::vector<Role> roles_;
  std::optional<GridLimiter> limiter_;
  std::optional<GridLimiter> lower_limiter_;
  RowRing values_;
  RowBuffer unused_;
  int origin_ = 0;  ///< the strip's first column
  Range columns_;
  Reconstruction::Source source_;
};

}  // namespace slipline
