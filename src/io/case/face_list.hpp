#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slipline {

/// The increasing numbers of a text file of face positions: a list, which may have headings above
/// it and a label such as `x =` before it, or a table of an index and the faces. What could be read
/// in two ways is refused with its line. `file` names it in errors.
std::vector<double> parse_face_list(std::string_view text, const std::string& file);

}  // namespace slipline
