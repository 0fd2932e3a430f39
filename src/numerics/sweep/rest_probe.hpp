#pragma once

#include "numerics/sweep/flux_update.hpp"

namespace slipline {

/// RestTest::fluxes, for a method in conservation form.
///
/// The fluxes of a one-step method depend on dt. A cell of such a method counts as at rest only if
/// it is so both with no step and with the one that is asked for, and if either its fluxes are the
/// same in both or its round-off is well below what is dropped.
class RestProbe {
 public:
  using Make = std::function<std::unique_ptr<FluxUpdate>()>;

  RestProbe(const Grid& grid, const Make& make, bool depends_on_dt)
      : stepped_(make()),
        instant_(depends_on_dt ? make() : nullptr),
        doubt_(1, widest_strip(grid)) {}

  void operator()(const Stage& stage, const Box& strip, int j, double* motion);

 private:
  std::unique_ptr<FluxUpdate> stepped_;
  std::unique_ptr<FluxUpdate> instant_;
  std::optional<Stage> no_step_;
  RowBuffer doubt_;
};

}  // namespace slipline
