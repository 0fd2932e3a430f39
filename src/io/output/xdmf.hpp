#pragma once

#include <string>
#include <vector>

#include "base/text.hpp"
#include "io/output/grid_file.hpp"

namespace slipline {

/// The entry of one snapshot in solution.xmf.
std::string xdmf_grid(const Mesh& mesh, int number, double time, const Names& fields,
                      Precision precision);

/// The entry of a snapshot's `surfaces` in surfaces.xmf, or nothing if there are none.
std::string xdmf_surfaces(const NamedArrays& surfaces, int number, double time);
/// What that entry needs in the snapshot besides them: the ends of the pieces, and their order.
NamedArrays xdmf_lines(const NamedArrays& surfaces);

/// What stands before and after the entries.
extern const char* const xdmf_opening;
extern const char* const xdmf_ending;

}  // namespace slipline
