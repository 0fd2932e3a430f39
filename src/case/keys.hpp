#pragma once

#include "case/key.hpp"

namespace slipline {

/// Every key of a case file but those of `[define]`. Validation, defaults, `slipline list` and the
/// reference in the manual all come from here.
const std::vector<Key>& case_keys();

/// The keys of one segment of a boundary.
const std::vector<Key>& segment_keys();

}  // namespace slipline
