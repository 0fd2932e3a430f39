#pragma once

#include "schemes/reconstruction.hpp"

namespace slipline {

/// The semi-discrete MUSCL scheme (Lu and Tadmor 2024, eq. 19; Zeng, eq. 2.5): a numerical flux
/// between the reconstructed states on the two sides of each face.
class Muscl final : public FluxScheme {
 public:
  Muscl(const Grid& grid, const System& system, const SchemeOptions& options);

  void start(const Strip& strip) override;
  void along(int j, Row flux) override;
  void across(int j, Row flux) override;

 private:
  Reconstruction reconstruction_;
  PerAxis<RowFlux> flux_;
  int width_ = 0;
  RowBuffer faces_;
  Row top_;    ///< the upper faces of the latest row reconstructed along y
  Row spare_;  ///< trades places with top_
};

}  // namespace slipline
