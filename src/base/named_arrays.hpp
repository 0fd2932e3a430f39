#pragma once

#include <map>
#include <string>
#include <vector>

namespace slipline {

/// Lists of numbers that are no fields, and that every rank has whole.
using NamedArrays = std::map<std::string, std::vector<double>>;

}  // namespace slipline
