#pragma once

#include "base/star_forest.hpp"
#include "numerics/poisson/small_matrix.hpp"
#include "numerics/poisson/strip_layout.hpp"

namespace slipline {

/// Moves values between some lines of a StripLevel and the ranks that own the faces which they
/// stand for. Each rank has its own faces in one array, by line and then by StripPlan::slot.
class FaceLink {
 public:
  FaceLink() = default;
  /// Collective. The k-th number of each line, `pitch` apart, stands for `faces[k]` unless that is
  /// -1.
  FaceLink(const StripLayout& layout, int level, const std::vector<int>& faces,
           std::ptrdiff_t pitch);

  /// Collective, as is the next.
  void fetch(const double* faces, double* lines);
  void add_back(const double* lines, double* faces);

 private:
  StarForest from_owners_;
  /// Where many ranks share a strip, each group of them gets a face only once, and passes it round.
  std::optional<StarForest> from_relays_;
  std::vector<double> relayed_;
};

}  // namespace slipline
