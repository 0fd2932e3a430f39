#pragma once

#include <slipline/detail/system.hpp>

namespace slipline {

/// The `time.tolerance` that the fixed numbers in the control of the step were chosen for.
inline constexpr double usual_tolerance = 1e-3;

/// A step is this share of the length at which its error would be just what is allowed.
inline constexpr double step_safety = 0.85;

/// Whether a gas conserves a variable as its density times the primitive value.
inline bool is_by_mass(const Variable& variable) {
  return variable.role != Role::liquid_pressure && variable.role != Role::volume_fraction &&
         variable.role != Role::depth && !variable.is_dependent;
}

/// What the error in time of the step in hand is judged by. It is the same on all ranks.
struct Accuracy {
  double tolerance = usual_tolerance;
  /// For each primitive variable, the range of values that it has lately had. Unlike its magnitude,
  /// that does not depend on the variable's origin. It is 0 until the variable has varied.
  std::vector<double> sizes{};
  /// For each conserved variable, the least that `size_in` gives in any cell.
  std::vector<double> least_sizes{};
  /// A variable that starts from rest as a power of t has the same relative error in a first step
  /// of any length. That error is accepted in a step this short.
  double short_step = 0;

  bool knows_size_of(int v) const { return sizes.at(static_cast<std::size_t>(v)) > 0; }

  /// The size of conserved variable v in the batch at i of the primitive states `w`, which it is
  /// about to leave by `change`. A density or a pressure must also be right where it is small.
  Batch size_in(const System& system, int v, ConstRow w, int i, const Batch& change) const {
    const Batch size(sizes[static_cast<std::size_t>(v)]);
    if (system.variables()[v].role == Role::positive)
      return min(max(size, abs(change)), abs(load(w[v] + i)));
    return max(system.has_density() && is_by_mass(system.variables()[v]) ? size * load(w[0] + i)
                                                                         : size,
               abs(change)) +
           tiny;
  }
};

}  // namespace slipline
