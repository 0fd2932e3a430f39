#pragma once

#include <optional>

#include <slipline/detail/system.hpp>
#include "mesh/row_ring.hpp"
#include "numerics/methods/fused_profiles.hpp"
#include "numerics/methods/grid_limiter.hpp"
#include "numerics/methods/interfaces.hpp"
#include "numerics/methods/options.hpp"
#include "numerics/methods/well_balancing.hpp"
#include "numerics/sweep/flux_scheme.hpp"

namespace slipline {

/// Limited profiles in the cells of a strip (Lu and Tadmor 2024, eq. 17), as primitive states on
/// their faces. Variables that must be positive stay positive.
class Reconstruction {
 public:
  /// Conserved row j, with the strip's first column as cell 0.
  using Source = std::function<ConstRow(int j)>;

  /// Linear profiles.
  Reconstruction(const Grid& grid, const System& system, const SchemeOptions& options);
  /// If `lower` is given, it limits the slope towards the lower face, and `limiter` the slope
  /// towards the upper face.
  Reconstruction(const Grid& grid, const System& system, const SchemeOptions& options,
                 GridLimiter limiter, std::optional<GridLimiter> lower = std::nullopt);

  /// Null unless body forces act within the method.
  WellBalancing* well_balancing() const { return well_balancing_.get(); }

  /// The rows are the strip's own unless `source` gives others.
  void start(const Strip& strip, Source source = {});

  /// The face states along `axis` of the cells `columns` of row j, counted from the strip's
  /// first; they go to cells 0 on of `faces`.
  void faces(Axis axis, Range columns, int j, Faces faces);
  /// The face states along both axes. In 1D, the x faces stand in for the y faces.
  PerAxis<Faces> all_faces(Range columns, int j, Row storage);
  /// The same after Hancock's half step of a time tau.
  void moved_faces(Range columns, int j, double tau, Row storage);
  /// As FluxScheme::find_forces, for a method that has no half step.
  void find_forces(int j, Row rates);

  /// As FluxScheme::find_middle, likewise.
  bool find_middle(int j, int variable, double* values);

  /// Row j in the variables that are differenced.
  ConstRow row(int j);
  /// Rows j - 1, j and j + 1 as `row` gives them, from the strip's column `first` on.
  Stencil rows_around(int j, int first = 0) {
    return {row(j - 1) + first, row(j) + first, row(j + 1) + first};
  }

 private:
  void limit(Axis axis, Span cells, Stencil w, Faces faces);
  void interpolate(Axis axis, int j, Range columns, Stencil w, Faces faces);
  void convert_conserved(ConstRow q, Faces faces, int n);

  const Grid& grid_;
  const System& system_;
  const TypedRows* typed_ = system_.typed();
  Variables variables_;
  std::vector<Role> roles_;  ///< of the variables that the limiter sees
  GridLimiter limiter_;
  std::optional<GridLimiter> lower_limiter_;
  PerAxis<std::unique_ptr<FusedProfiles>> fused_;  ///< may be null
  std::unique_ptr<WellBalancing> well_balancing_;
  std::unique_ptr<Interfaces> interfaces_;  ///< null for one material
  bool is_weno_;
  int reach_;
  bool is_2d_;
  Strip strip_;
  Source source_;
  RowRing rows_;
  RowBuffer scratch_;
};

}  // namespace slipline
