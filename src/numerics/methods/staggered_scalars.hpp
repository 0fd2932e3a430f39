#pragma once

#include "numerics/methods/scalar_profiles.hpp"

namespace slipline {

/// The cuts of a row of cells of `nt`, along each axis.
struct CutRow {
  Cut cut;
  PerAxis<Coefficient> moment;  ///< as in Staggering, like per_lower and per_upper
  PerAxis<Coefficient> per_lower;
  PerAxis<Coefficient> per_upper;
};

/// The scalars of a gas in a step of `nt`. They ride on the mass that crosses each cut.
class StaggeredScalars {
 public:
  StaggeredScalars(const Grid& grid, const System& system, const SchemeOptions& options,
                   bool from_staggered);

  /// As ScalarProfiles::start.
  void start(const Strip& strip, Range columns, const Reconstruction::Source& source);

  /// Adds the scalars of row j, whose states are `q`, to what is `moved` along each axis.
  void transport(int j, ConstRow q, const CutRow& cuts, PerAxis<Row> moved);

 private:
  ScalarProfiles profiles_;
  int first_;
  std::vector<int> fractions_;
  bool is_2d_;
  bool keeps_bounds_;
  RowBuffer rows_;
  double dt_ = 0;
  int width_ = 0;
};

}  // namespace slipline
