#pragma once

#include <string>
#include <vector>

#include "core/text.hpp"
#include "grid/mesh.hpp"

namespace slipline {

/// The entry of one snapshot in solution.xmf.
std::string xdmf_grid(const Mesh& mesh, int number, double time, const Names& fields);

/// The whole of solution.xmf, around its entries.
std::string xdmf_series(const std::string& grids);

}  // namespace slipline
