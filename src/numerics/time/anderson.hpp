#pragma once

#include <deque>
#include <vector>

#include "base/communicator.hpp"

namespace slipline {

/// Speeds up an iteration x <- G(x), by mixing its latest results so that the residual G(x) - x is
/// least (Anderson 1965). For a linear G this is GMRES. A vector is this rank's part.
class Anderson {
 public:
  explicit Anderson(const Communicator& comm) : comm_(comm) {}

  /// Begins another iteration.
  void forget();
  /// Collective. Takes the latest residual and result, and replaces the result by the next x.
  void mix(std::vector<double> residual, std::vector<double>& result);

 private:
  struct Pair {
    std::vector<double> residual;
    std::vector<double> result;
  };

  /// Collective. The products of `vector` with each direction's residual, and then with itself.
  std::vector<double> products(const std::vector<double>& vector) const;

  Communicator comm_;
  std::deque<Pair> directions_;  ///< differences of iterates, with orthonormal residuals
  Pair latest_;
  bool has_latest_ = false;
};

}  // namespace slipline
