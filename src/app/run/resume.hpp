#pragma once

#include "io/case/problem.hpp"
#include "io/output/checkpoint.hpp"
#include "io/output/folder.hpp"

namespace slipline {

RunIdentity identity_of(const Problem& problem, const std::string& initial_digest = {});
/// Collective. What `checkpoint` must have. An earlier release may have cut the same bodies a
/// little differently, so they count as the same if the checkpoint's case gives them today.
RunIdentity identity_to_resume(const Communicator& comm, const Problem& problem,
                               const std::filesystem::path& checkpoint);

/// Collective. The newest whole checkpoint of the folder; empty if it has none at all. Each damaged
/// one that is newer gets a notice, and if none is whole that is an Error.
std::filesystem::path newest_whole_checkpoint(const Communicator& comm, const OutputFolder& folder,
                                              Names& notices);

struct Continued {
  std::string initial_digest;
  bool has_changed = false;  ///< the case leads to another flow than the checkpoint's did
};

/// Collective. Throws an Error if `checkpoint`, of the same grid and equations, started from other
/// data than `problem` does. Adds a notice for each side and source that has changed.
Continued check_same_problem(const Grid& grid, const Problem& problem,
                             const std::filesystem::path& checkpoint, Names& notices);

/// Collective. Goes on with the checkpoint's average if that is the case's. Otherwise the average
/// begins no earlier than `frame`, which gets a notice.
void resume_average(const Grid& grid, const Problem& problem,
                    const std::filesystem::path& checkpoint, Frame& frame,
                    TimeAverage::Sums& average);

/// Collective. For a folder with no checkpoint: whether `problem` has already finished there. If it
/// has not, throws an Error unless all output there is provably an unfinished start of `problem`.
bool has_finished(const Communicator& comm, const OutputFolder& folder, const Problem& problem);

}  // namespace slipline
