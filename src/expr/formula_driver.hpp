#pragma once

#include "expr/cell_formula.hpp"
#include "mesh/driver.hpp"

namespace slipline {

/// The given data in `formula` that change with time, if it has any: its results, or the
/// given_parts of one that reads fields. `numbers` are those of Driver, for the results.
std::optional<Driver> driver_of(const Grid& grid, std::string name, const CellFormula& formula,
                                std::vector<int> numbers = {});

}  // namespace slipline
