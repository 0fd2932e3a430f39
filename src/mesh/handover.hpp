#pragma once

#include <span>

#include "mesh/field.hpp"

namespace slipline {

/// Hands cells from their owners in one division of a mesh to their owners in another. The two
/// have the same ranks. Its calls are collective.
class Handover {
 public:
  /// Both grids must outlive the Handover.
  Handover(const Grid& from, const Grid& to) : from_(from), to_(to) {}

  const Grid& to() const { return to_; }

  /// A field on the new blocks. Its ghost cells are zero.
  Field operator()(const Field& field) const;
  /// Hands over one value a cell, row by row.
  void operator()(std::span<const double> values, std::span<double> moved) const;

 private:
  /// Each row of a block is `runs` runs, which begin `pitch` values apart.
  void exchange(int runs, const double* first, std::ptrdiff_t pitch, double* moved_first,
                std::ptrdiff_t moved_pitch) const;

  const Grid& from_;
  const Grid& to_;
};

}  // namespace slipline
