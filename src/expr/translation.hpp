#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace slipline {

/// An expression as muParser must be given it, to read it as it was meant. muParser would take a
/// chain of comparisons from the left, and a constant 0.5 for false, and it has no words for logic.
/// A name that `is_defined` keeps that meaning. Throws an Error with the bare reason for what
/// muParser would misread or explain badly.
std::string translate(std::string_view text,
                      const std::function<bool(const std::string&)>& is_defined);

}  // namespace slipline
