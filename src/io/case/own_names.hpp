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
  Names gases{};
  bool swirls = false;  ///< whether `equations.swirl` is written as true, which brings the field w

  Names law{};  ///< the variables of a typed law

  /// The fields that those names add to the system.
  Names fields() const;

  bool operator==(const OwnNames&) const = default;
};

/// The names that a case file makes up. Throws an Error if the name of a variable, a scalar, a gas,
/// a measure or a body is malformed or taken.
OwnNames own_names(const Value& document);

}  // namespace slipline
