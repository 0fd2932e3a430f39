#pragma once

#include <string>
#include <vector>

#include "time/schedule.hpp"
#include "time/solver.hpp"

namespace slipline {

struct IntegratorEntry {
  std::string name;
  std::string summary;
  /// Stage::weight of each stage (Shu and Osher's form; Levy 2005, eq. 4.6).
  std::vector<double> weights;
};

/// The values of `time.integrator`. The first is the default.
const std::vector<IntegratorEntry>& integrator_table();

/// Holds the state and advances it. Two copies serve every Runge-Kutta method, and the state
/// before a step stays whole until the step is accepted.
class Integrator {
 public:
  Integrator(const Grid& grid, Solver& solver, std::string_view method);

  Field& state() { return state_; }

  /// Computes the next state, and returns this rank's survey of it.
  LocalSurvey attempt(const Step& step);
  void accept();

 private:
  Solver& solver_;
  const IntegratorEntry& method_;
  Field state_;
  Field next_;
};

}  // namespace slipline
