/// A parameter is a constant to the expression compiler, so a case pays nothing for it. To change
/// one, the case is read again, and the run goes on as it would from a checkpoint.
#pragma once

#include "io/case/problem.hpp"

namespace slipline {

/// Collective. `problem` with the parameters `values`, on the same Mesh. Its `resolved` text, its
/// initial data and its identity stay those that the run began with. Throws an Error if the state
/// of a run would lose its meaning.
Problem with_parameters(const Communicator& comm, const Problem& problem,
                        const ParameterValues& values);

/// Collective. `problem` with the parameters that `checkpoint` has, except for any to which the
/// case has since given another value.
Problem with_parameters_of(const Communicator& comm, Problem problem,
                           const std::filesystem::path& checkpoint);

}  // namespace slipline
