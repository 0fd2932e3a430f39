#pragma once

#include <functional>

#include "io/case/problem.hpp"

namespace slipline {

struct ConvergenceOptions {
  std::vector<int> cells;        ///< along x
  int reference = 0;             ///< cells along x of the finer grid; 0 for four times the finest
  std::filesystem::path folder;  ///< empty for out/<case name>_converge
  bool overwrite = false;        ///< a table there that is not of the same case
};

/// Collective. Runs a case on each grid, prints its errors and their rates, and writes them to
/// convergence.csv. `load` gives the case with further overrides.
void converge(const Communicator& comm, const std::function<Problem(const Names&)>& load,
              const ConvergenceOptions& options);

}  // namespace slipline
