#pragma once

#include <span>
#include <string_view>

#include <slipline/detail/system.hpp>
#include "grid/field.hpp"

namespace slipline {

/// A primitive variable, or `vorticity`, `mach` or `schlieren`, on this rank's cells. `state` is
/// conserved, with its ghost cells filled.
void read_field(const Grid& grid, const System& system, const Field& state, std::string_view name,
                std::span<double> values);

}  // namespace slipline
