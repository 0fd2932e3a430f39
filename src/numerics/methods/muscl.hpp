#pragma once

#include "numerics/methods/reconstruction.hpp"

namespace slipline {

/// The fluxes through `n` faces along an axis, from the states on their two sides. The faces are
/// the lower ones of the strip's row j.
using FaceFlux =
    std::function<void(Axis, const Strip&, int j, ConstRow left, ConstRow right, Row flux, int n)>;

/// One of the system's numerical fluxes.
FaceFlux named_flux(const System& system, std::string_view name);

/// The semi-discrete MUSCL scheme (Lu and Tadmor 2024, eq. 19; Zeng, eq. 2.5): a numerical flux
/// between the reconstructed states on the two sides of each face.
class Muscl final : public FluxScheme {
 public:
  Muscl(const Grid& grid, int variables, Reconstruction reconstruction, FaceFlux flux);

  void start(const Strip& strip) override;
  void x_fluxes(int j, Row flux) override;
  void y_fluxes(int j, Row flux) override;
  bool has_forces() const override { return reconstruction_.well_balancing() != nullptr; }
  void find_forces(int j, Row rates) override {
    if (has_forces()) reconstruction_.find_forces(j, rates);
  }
  bool find_middle(int j, int variable, double* values) override {
    return reconstruction_.find_middle(j, variable, values);
  }

 private:
  Reconstruction reconstruction_;
  FaceFlux flux_;
  Strip strip_;
  RowBuffer faces_;
  Row top_;    ///< the upper faces of the latest row reconstructed along y
  Row spare_;  ///< trades places with top_
};

}  // namespace slipline
