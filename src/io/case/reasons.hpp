#pragma once

#include "base/text.hpp"

#include <string>
#include <vector>

namespace slipline {

/// Why some parts of a case lack what some rows of the table of what works with what name.
struct Reason {
  Names rows;
  Names parts;
  std::string why;
};

const std::vector<Reason>& reason_table();

}  // namespace slipline
