#pragma once

#include "case/problem.hpp"

namespace slipline {

/// Collective. Writes the case's exact solution at `time` as a snapshot.
void write_exact_snapshot(const Communicator& comm, const Problem& problem, double time,
                          const std::filesystem::path& file);

}  // namespace slipline
