#pragma once

#include "case/problem.hpp"
#include "output/checkpoint.hpp"
#include "output/folder.hpp"

namespace slipline {

RunIdentity identity_of(const Problem& problem);

/// Collective. The newest whole checkpoint of the folder; empty if it has none at all. Each damaged
/// one that is newer gets a notice, and if none is whole that is an Error.
std::filesystem::path newest_whole_checkpoint(const Communicator& comm, const OutputFolder& folder,
                                              Names& notices);

}  // namespace slipline
