#pragma once

#include "case/case.hpp"

namespace slipline {

/// The bytes that a run holds over all its ranks, besides what its libraries take.
double memory_for(const Case& problem);

/// Collective. Refuses a run that cannot fit in the memory of one of its nodes.
void check_memory(const Communicator& comm, const Case& problem);

}  // namespace slipline
