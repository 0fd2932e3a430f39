#pragma once

#include "solvers/conservation/cut_cell_reconstruction.hpp"

namespace slipline {

/// A wall in one of the NearWallCells: a piece of a body, or a face on a side of the domain.
struct WallFace {
  std::size_t cell;
  Point normal;  ///< out of the fluid
  Point reach;   ///< from the cell's centroid to its middle
  double area;
  const BoundaryCondition* condition;
};

/// What diffusion sees past an open side.
struct Outside {
  BoundaryValues state;  ///< primitive, at the centre of the ghost cell
  bool scalars_on_face;  ///< the scalars are instead those on the face, as at an inlet
};

/// The fluxes of viscosity and diffusion, through the faces and the walls of the NearWallCells.
/// Each function adds to a flux for each unit of area.
class CutCellDiffusion {
 public:
  CutCellDiffusion(const SolverContext& context, const NearWallCells& near_wall,
                   const CutCellReconstruction& profiles);

  /// Call it when the profiles are new.
  void find_gradients();

  void add_flux(const NearWallCells::Face& face, double* flux) const;
  /// For a face on a side that is no wall. With nothing `outside`, no gradient crosses it.
  void add_flux(const NearWallCells::Face& face, const std::optional<Outside>& outside,
                double* flux) const;
  /// `given` has the wall's values. Returns the heat that enters the gas, as does `add`.
  double add_flux(const WallFace& wall, const BoundaryValues& given, double* flux) const;

  /// The most by which the stress on a wall that sticks changes with its velocity.
  double friction(const WallFace& wall) const;

  /// The viscous stress round the axis in a cell of axisymmetric flow.
  double hoop_stress(std::size_t cell) const;

 private:
  /// A variable of the state with its gradient, with the temperature in the place of p.
  struct Diffused {
    double value;
    Point gradient;
  };
  using Place = std::array<Diffused, max_variables>;

  double diffused(const double* w, int variable) const;
  double diffused(std::size_t cell, int variable) const {
    return diffused(profiles_.state(cell), variable);
  }
  Diffused at(std::size_t cell, int variable, Point reach) const;
  /// Of the heat, or of a scalar that diffuses.
  double conductivity(std::size_t cell, int variable) const;
  /// Adds the flux through a surface between two cells, which may be one. It lies at y = `height`.
  double add(const Place& place, Point normal, double height, std::size_t one, std::size_t another,
             double* flux) const;

  const Mesh& mesh_;
  const NearWallCells& near_wall_;
  const CutCellReconstruction& profiles_;
  const GasRows* gas_;                   ///< null for a typed law
  int first_ = gas_ != nullptr ? 1 : 0;  ///< a density does not diffuse
  int size_;
  bool is_viscous_;
  double conduction_;
  bool has_energy_;
  std::optional<int> swirl_;
  std::vector<int> scalars_;  ///< the scalars that diffuse
  PerAxis<NearWallValues> gradients_;
};

}  // namespace slipline
