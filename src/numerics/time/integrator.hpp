#pragma once

#include <deque>
#include <string>
#include <vector>

#include "mesh/handover.hpp"
#include "numerics/time/integrator_table.hpp"
#include "numerics/time/schedule.hpp"
#include "numerics/time/solver.hpp"
#include "numerics/time/time_options.hpp"
#include "physics/terms/physics.hpp"

namespace slipline {

/// How the terms of a case with these options are advanced.
TermStepping stepping_of(const TimeOptions& options);

/// Holds the state and advances it. Two copies serve every Runge-Kutta method, or three if the
/// cells integrate sources. The state before a step stays whole until the step is accepted.
class Integrator {
 public:
  /// An earlier state, with a forward Euler step from it that stands for its time derivative.
  struct Level {
    Field state;
    Field stepped;
    double euler_dt = 0;
    double dt = 0;  ///< to the next level
  };

  Integrator(const Grid& grid, const SolverTraits& solver, const TimeOptions& options);
  /// Collective. Takes the state and the history of `earlier` to the blocks that `handover` leads
  /// to.
  Integrator(Integrator&& earlier, const Handover& handover);

  Field& state() { return state_; }
  /// The result of the latest attempt, until it is accepted.
  Field& attempted() { return next_; }
  /// The earlier levels of a multilevel method, oldest first.
  std::deque<Level>& history() { return history_; }

  /// Computes the next state, and reports on this rank's part of it.
  void attempt(StageParts& solver, const Step& step, bool guard_positivity, RankReport& report);
  void accept();

  /// Has `edit` change a copy of the state, which becomes the state unless that throws.
  void replace(const std::function<void(Field&)>& edit);

 private:
  /// Takes one stage, by calling the solver's StageParts in order.
  void take_stage(StageParts& solver, const Stage& stage, RankReport& report) const;
  void runge_kutta(StageParts& solver, Field& start, const Step& step, const Attempt& attempt,
                   RankReport& report);
  void multilevel(StageParts& solver, const Step& step, double span, RankReport& report);

  const Grid& grid_;
  const IntegratorEntry& method_;
  bool splits_sources_;
  Field state_;
  Field next_;
  std::optional<Field> split_;  ///< the state after half a step of the integrated sources
  std::deque<Level> history_;
  std::optional<Field> stepped_;  ///< of state_, for a multilevel method
  double euler_dt_ = 0;
  double dt_ = 0;
  bool was_edited_ = false;  ///< since the last step, so that next_ is not what the stages left
};

}  // namespace slipline
