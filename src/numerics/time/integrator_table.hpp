#pragma once

#include <string>
#include <vector>

#include "numerics/time/stage.hpp"
#include "physics/declarations.hpp"

namespace slipline {

/// One stage of a Runge-Kutta method, in Shu and Osher's form (Levy 2005, eq. 4.6).
struct StageWeights {
  double weight;
  ImplicitWeights implicit{};
};

struct IntegratorEntry {
  std::string name;
  std::string summary;
  /// A multilevel method takes these stages where it has no usable history.
  std::vector<StageWeights> stages;
  Features offers{};
  int lookback = 0;  ///< s in Levy's (4.7); 0 for a Runge-Kutta method
  int order = 0;     ///< of a multilevel method

  /// The step that is as stable as a forward Euler step of 1.
  double ssp_coefficient() const;
  /// The fastest decay, in units of 1 / dt, that it follows without growth.
  double damping_limit() const {
    return is_third_order_runge_kutta() ? 2.51 : 2 * ssp_coefficient();
  }
  bool is_forward_euler() const { return stages.size() == 1; }
  bool is_third_order_runge_kutta() const { return lookback == 0 && stages.size() == 3; }
  /// The copies of the state that it holds.
  int copies() const { return lookback == 0 ? 2 : 2 * lookback + 3; }
};

/// The values of `time.integrator`. The first is the default.
const std::vector<IntegratorEntry>& integrator_table();

/// The entry for a name that is in the table.
const IntegratorEntry& integrator_entry(std::string_view name);

}  // namespace slipline
