#pragma once

#include "io/case/problem.hpp"

namespace slipline {

/// Collective. The fields that the case takes from `initial.file`, in the order of its system.
/// Throws an Error if the file does not fit the case, and adds a notice of what else it holds.
Names initial_file_fields(const Communicator& comm, const Problem& problem, Names& notices);

/// Collective. What the user should know if the file's bodies are not the case's, or nothing.
std::string notice_of_uncovered_cells(const Grid& grid, const Problem& problem,
                                      const Names& fields);

/// Collective. A checksum of the values in all cells, the same on any number of ranks.
std::string digest_of(const Grid& grid, const CellFunction& values);

/// Collective. The file's `fields` on this rank's cells; a velocity that the file lacks is 0.
CellFunction read_initial_file(const Grid& grid, const Problem& problem, const Names& fields);

}  // namespace slipline
