#pragma once

#include <string>

#include "io/case/key.hpp"

namespace slipline {

/// One line for each value of the choice at `path`, a key of the case or of a boundary segment.
std::string list_choices(std::string_view path);

/// Every key with its default, for a terminal.
std::string list_keys();

/// Every key with its default, as Markdown tables for the manual.
std::string markdown_keys();

}  // namespace slipline
