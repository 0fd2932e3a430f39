#pragma once

#include "io/case/problem.hpp"

namespace slipline {

/// Collective. Writes the case's exact solution at `time` as a snapshot. Unless it may `overwrite`,
/// the only file that it replaces is an exact solution of the same case.
void write_exact_snapshot(const Communicator& comm, const Problem& problem, double time,
                          const std::filesystem::path& file, bool overwrite);

}  // namespace slipline
