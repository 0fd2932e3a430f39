#pragma once

#include "io/output/observer.hpp"
#include "numerics/time/step_control.hpp"

namespace slipline {

/// What only the steps can show: that they are unstable, too short ever to finish, far shorter than
/// implicit diffusion or stiff sources would make them, or too long for a forcing. Each is said
/// once.
class StepNotices {
 public:
  StepNotices(const Communicator& comm, const TimeOptions& options,
              const std::unique_ptr<Solver>& solver, const std::unique_ptr<StepControl>& control)
      : comm_(comm), options_(options), solver_(solver), control_(control) {}

  /// Collective. Adds to the notices of `frame`, whose state is `state`, for a step of `length`
  /// that starts or ends there.
  void check(Frame& frame, const Field& state, double length);

  /// Adds a notice if a scalar has left its bounds in the step from `frame` to the report `after`.
  void check_bounds(Frame& frame, const Report& after);

  /// Adds to the last `frame` what the user should know of `time.steady`.
  void report_steadiness(Frame& frame, bool is_steady) const;

  /// Collective. What sets the step from there, and where.
  std::string limit_of_step(const Frame& frame, const Field& state) const;

 private:
  std::string instability(const Frame& frame, double length) const;
  std::string endlessness(const Frame& frame, const Field& state) const;
  std::string slow_diffusion(const Frame& frame) const;
  std::string slow_source(const Frame& frame);
  std::string unresolved_forcing(const Frame& frame) const;

  Communicator comm_;
  const TimeOptions& options_;
  const std::unique_ptr<Solver>& solver_;  ///< whichever the time loop has at the moment
  const std::unique_ptr<StepControl>& control_;
  std::array<bool, 5> said_{};
  std::int64_t latest_step_ = -1;
  int short_steps_ = 0;  ///< in a row, that the source has shortened
  bool said_overshoot_ = false;
};

}  // namespace slipline
