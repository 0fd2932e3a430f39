#pragma once

#include <optional>
#include <slipline/detail/system.hpp>

#include "base/text.hpp"
#include "mesh/field.hpp"
#include "mesh/metrics.hpp"
#include "mesh/row_ring.hpp"
#include "physics/boundaries/body_gradients.hpp"
#include "physics/boundaries/side_gradients.hpp"
#include "physics/laws/systems.hpp"

namespace slipline {

/// The fields of a system, row by row: its primitive variables, `bed`, `vorticity`, `mach`,
/// `schlieren` and `shear_rate`.
class FieldRows {
 public:
  /// For the fields `names`, in strips of at most `width` columns. `bodies` may be null.
  FieldRows(const Boundaries& sides, const BodyGradients* bodies, const System& system,
            const Names& names, int width);

  /// Whether any of the fields `names` reads the cells around its own.
  static bool has_gradients(const Names& names);

  /// `state` is conserved. For gradients, its ghost cells must be filled.
  void start(const Field& state, Range columns);
  /// A run for each of the fields. They last until the next call.
  std::span<const double* const> row(int j);

 private:
  ConstRow primitive(int j);
  /// Of a primitive variable in row j. It lasts until the next call for that axis.
  const double* derivative(Axis axis, int variable, int j);
  void find_mach(ConstRow w, double* mach);
  void find_shear_rate(int j, double* rates);

  const Grid& grid_;
  const System& system_;
  Names names_;
  std::vector<int> variables_;  ///< of each field; the system's size for a derived one
  PerAxis<int> velocity_;
  std::optional<Metrics> metrics_;
  SideGradients side_gradients_;
  const BodyGradients* bodies_;
  double time_;
  RowBuffer derivatives_;
  RowRing primitives_;
  RowBuffer derived_;
  RowBuffer scratch_;
  std::vector<const double*> runs_;
  const Field* state_ = nullptr;
  Range columns_;
};

/// The same derived fields as expressions in the fields `known`, for a snapshot that lacks them.
std::map<std::string, std::string> derived_formulas(const SystemEntry& system,
                                                    const Equations& equations, const Mesh& mesh,
                                                    const Names& known);

}  // namespace slipline
