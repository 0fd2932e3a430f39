#pragma once

#include "rows/ring.hpp"
#include "rows/system.hpp"
#include "schemes/flux_scheme.hpp"
#include "schemes/grid_limiter.hpp"
#include "schemes/options.hpp"

namespace slipline {

/// Limited linear profiles in the cells of a strip (Lu and Tadmor 2024, eq. 17), as primitive
/// states on their faces. Variables that must be positive are.
class Reconstruction {
 public:
  Reconstruction(const Grid& grid, const System& system, const SchemeOptions& options);

  void start(const Strip& strip);

  /// The face states along `axis` of the cells `columns` of row j, counted from the strip's
  /// first; they go to cells 0 on of `faces`.
  void faces(Axis axis, Range columns, int j, Faces faces);

 private:
  /// Row j in the variables that are differenced.
  ConstRow row(int j);
  void characteristic_faces(Axis axis, Span cells, Stencil w, Faces faces);
  void conserved_faces(Axis axis, Span cells, Stencil q, Faces faces);

  const System& system_;
  Variables variables_;
  std::vector<Role> roles_;
  std::vector<Role> unconstrained_;
  GridLimiter limiter_;
  int reach_;
  Strip strip_;
  RowRing rows_;
  RowBuffer scratch_;
};

}  // namespace slipline
