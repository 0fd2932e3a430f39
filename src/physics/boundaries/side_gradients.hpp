#pragma once

#include "physics/boundaries/boundaries.hpp"

namespace slipline {

/// Makes derivatives right in the cells beside the sides. A ghost cell serves the fluxes, and need
/// not continue the flow: to a gas every wall is a mirror. So a variable that a wall holds takes
/// the wall's value, and any other is continued from the inside where that is smoother.
class SideGradients {
 public:
  SideGradients(const Boundaries& sides, const System& system);

  /// Corrects `values`, which hold `factor` times the derivative of a primitive variable along
  /// `axis` in some `cells`, by Spacing::derivative. The ghost cells of `state` must be filled.
  void correct(const Field& state, Span cells, Axis axis, int variable, double factor,
               double* values) const;

 private:
  using State = std::array<double, max_variables>;

  State primitive(const Field& state, SidePlace side, int along, int depth) const;
  double value(const Field& state, SidePlace side, int along, int depth, int variable) const;
  double better_ghost(const Field& state, SidePlace side, int along, int variable,
                      const Segment& segment, ConstRow given) const;

  const Boundaries& sides_;
  const Grid& grid_;
  const System& system_;
  std::vector<Continuation> lines_;  ///< as all_sides
};

}  // namespace slipline
