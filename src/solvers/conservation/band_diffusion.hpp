#pragma once

#include "solvers/conservation/band_profiles.hpp"

namespace slipline {

/// A wall in a cell of a Band: a piece of a body, or a face on a side of the domain.
struct BandWall {
  std::size_t cell;
  Point normal;  ///< out of the fluid
  Point reach;   ///< from the cell's centroid to its middle
  double area;
  const Segment* segment;
};

/// The fluxes of ViscousGas and ScalarDiffusion, through the faces and the walls of a Band. Each
/// function adds to a flux for each unit of area.
class BandDiffusion {
 public:
  BandDiffusion(const Mesh& mesh, const Band& band, const System& system, const Forces& forces,
                const BandProfiles& profiles);

  /// Call it when the profiles are new.
  void find_gradients();

  void add_flux(const Band::Face& face, double* flux) const;
  /// Throws an Error if the wall's values are not physical.
  void add_flux(const BandWall& wall, double time, double* flux) const;

 private:
  /// A variable of the state with its gradient, but p / rho in the place of p.
  struct Diffused {
    double value;
    Point gradient;
  };
  using Place = std::array<Diffused, max_variables>;

  double diffused(std::size_t cell, int variable) const;
  Diffused at(std::size_t cell, int variable, Point reach) const;
  /// Through a surface between two cells, which may be one.
  void add(const Place& place, Point normal, std::size_t one, std::size_t another,
           double* flux) const;

  const Mesh& mesh_;
  const Band& band_;
  const BandProfiles& profiles_;
  int size_;
  bool is_viscous_;
  double conduction_;
  bool has_energy_;
  std::vector<int> scalars_;  ///< those that diffuse
  PerAxis<BandValues> gradients_;
};

}  // namespace slipline
