#pragma once

#include "io/case/problem.hpp"
#include "io/output/folder.hpp"
#include "io/output/summary.hpp"

namespace slipline {

/// Collective. Runs a case and fills its output folder; a failure is recorded there, then thrown.
Status run_case(const Communicator& comm, Problem problem, const RunOptions& options);

/// A notice of the options that nothing has asked for so far.
void report_unused_petsc_options(const Communicator& comm);

}  // namespace slipline
