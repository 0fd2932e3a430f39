#pragma once

#include <filesystem>
#include <string>

namespace slipline {

/// Not collective. Writes to `file` a snapshot whose field `value` is an expression of the fields
/// in `snapshot`, and of the definitions of its case. With a `surface`, it is an expression of the
/// arrays along that, and `value` is another of those.
void evaluate_snapshot(const std::filesystem::path& snapshot, const std::string& expression,
                       const std::string& surface, const std::filesystem::path& file,
                       bool overwrite);

}  // namespace slipline
