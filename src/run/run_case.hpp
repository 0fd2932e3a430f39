#pragma once

#include "case/case.hpp"
#include "output/folder.hpp"
#include "output/summary.hpp"

namespace slipline {

struct RunOptions {
  std::filesystem::path folder;  ///< empty for out/<case name>
  Earlier earlier = Earlier::refuse;
  bool quiet = false;
};

/// Collective. Runs a case and fills its output folder; a failure is recorded there, then thrown.
Summary run_case(const Communicator& comm, Case problem, const RunOptions& options);

/// Prints each of `notices` on standard error, once.
void print_notices(const Communicator& comm, const Names& notices);

/// A notice of those that no solver has asked for so far.
void report_unused_petsc_options(const Communicator& comm);

}  // namespace slipline
