#pragma once

#include "io/case/key.hpp"
#include "io/case/own_names.hpp"

namespace slipline {

/// Every key of a case file but those of `[define]`. Validation, defaults, `slipline list` and the
/// reference in the manual all come from here.
const std::vector<Key>& case_keys(const OwnNames& names = {});

/// The keys of one segment of a boundary.
const std::vector<Key>& segment_keys(const OwnNames& names = {});

}  // namespace slipline
