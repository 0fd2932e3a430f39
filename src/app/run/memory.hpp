#pragma once

#include "io/case/problem.hpp"

namespace slipline {

/// The bytes that a run holds over all its ranks, besides what its libraries take.
double memory_for(const Problem& problem);

/// Collective. Refuses a run that cannot fit in the memory of one of its nodes.
void check_memory(const Communicator& comm, const Problem& problem);

/// Collective. The factor by which a block may outgrow its even share of the cells.
double room_to_grow(const Communicator& comm, const Problem& problem);

}  // namespace slipline
