#pragma once

#include "base/text.hpp"
#include "io/case/value.hpp"

namespace slipline {

/// The names that a case makes up, each of which has keys of its own.
struct OwnNames {
  Names definitions;
  Names scalars;
  Names measures;
  Names bodies{};

  bool operator==(const OwnNames&) const = default;
};

/// The names that a case file makes up. Throws an Error if the name of a scalar, a measure or a
/// body is malformed or taken.
OwnNames own_names(const Value& document);

}  // namespace slipline
