#pragma once

#include "mesh/bodies/outline.hpp"

namespace slipline {

/// The points of a text file with x and y on each line, below any headings. That includes Selig's
/// format of an aerofoil; Lednicer's is put into the same order. `file` names it in errors.
Outline parse_outline(std::string_view text, const std::string& file);

}  // namespace slipline
