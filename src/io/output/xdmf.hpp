#pragma once

#include <string>
#include <vector>

#include "base/text.hpp"
#include "io/output/grid_file.hpp"

namespace slipline {

/// The entry of one snapshot in solution.xmf.
std::string xdmf_grid(const Mesh& mesh, int number, double time, const Names& fields,
                      Precision precision);

/// What stands before and after the entries.
extern const char* const xdmf_opening;
extern const char* const xdmf_ending;

}  // namespace slipline
