#pragma once

#include "numerics/time/stage.hpp"
#include "numerics/time/variable_sizes.hpp"
#include "solvers/context.hpp"

namespace slipline {

/// The error of a step whose diffusion is implicit.
///
/// The second stage of ssprk3 stands for the middle of the step. Twice its change is a step of
/// another method of second order, and the difference of the two estimates the error. With forward
/// Euler, the error goes with the change itself. What advection could make of that difference at a
/// cell's CFL number does not count, so a step that waves set is left alone. Where even the slowest
/// mode of a variable decays within a step, its error decays with it, unless split sources act
/// afterwards.
class ImplicitError {
 public:
  /// The carried variables have `roles` in the sides.
  ImplicitError(const SolverContext& context, const std::vector<Role>& roles);

  /// Keeps what it needs of a stage that has ended. After the last one, `each_part(visit)` must
  /// call `visit(Span)` for all cells of fluid, while `speeds` holds |u| and |v| in their row.
  /// `diffusion_rate` is that of the step's start.
  void note(const Stage& stage, double diffusion_rate,
            const std::function<void(const std::function<void(Span)>&)>& each_part, ConstRow speeds,
            Report& report);

  /// As StepLimits::error.
  double of(const Report& report, double diffusion_rate, const std::vector<Extent>& extents,
            const Accuracy& accuracy) const;

 private:
  /// An error need be no less than that of an explicit step. This is the error over what is
  /// allowed, at most, which brings the next step to just that length.
  static double greatest_error(double dt, double diffusion_rate) {
    return pow(2 * (1 - 1e-9) * step_safety * dt * diffusion_rate, 3);
  }

  const Grid& grid_;
  bool is_first_order_;
  bool may_skip_;  ///< the rate of diffusion cannot grow during a step
  std::vector<int> variables_;
  Field middle_;
  std::vector<double> least_decays_;  ///< the rate of each variable's slowest mode, or less
  std::vector<Slot> errors_;
  Slot length_;
  Slot is_split_;
};

}  // namespace slipline
