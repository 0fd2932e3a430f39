#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slipline {

/// The increasing numbers of a text file of face positions, as people and programs write them:
/// apart by blanks, commas, semicolons or lines; with comments after `#`, `!`, `%` or `//`; with
/// headings above; with Fortran's `D` exponents. `file` names it in errors.
std::vector<double> parse_face_list(std::string_view text, const std::string& file);

}  // namespace slipline
