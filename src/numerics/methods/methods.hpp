/// The discretisations in space of conservation laws: a file for each method, and the parts
/// that they share. `central`, which is only for incompressible flow, is in its advection.cpp.
///
/// All but `nt` are a FluxScheme (sweep/flux_scheme.hpp), which reads rows of conserved states and
/// gives the fluxes through their faces. In `muscl`, the one to read first, a Reconstruction gives
/// limited values on both sides of each face, and a numerical flux joins them.
/// MethodEntry::fluxes_of wraps a scheme in the positivity guard and adds the fluxes of the
/// scalars. The table here also gives each method's ghost layers, default step and stability limit.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <slipline/detail/system.hpp>
#include "numerics/methods/makers.hpp"
#include "numerics/methods/stability.hpp"

namespace slipline {

struct MethodEntry {
  /// The numbers that a method keeps for each column and each row, for the estimate of memory.
  struct Tables {
    int uniform = 1;
    int stretched = 3;
  };

  std::string name;
  std::string summary;
  /// Null if it takes no conservation law. `nt` uses them only to measure a side's outflow.
  MakeFluxScheme* fluxes;
  Features offers;
  std::string integrator;  ///< the default one; empty if the method is discrete in time, too
  double default_cfl;
  StableCfl* stable_cfl;
  int reach = 2;  ///< layers of ghost cells
  Tables tables{};
  ProfileShape profile = ProfileShape::line;
  bool keeps_shear = false;  ///< as FluxTraits says of a flux, for a method that takes none
  std::string needs_flux{};  ///< a numerical flux whose waves the method is built on
  /// Whether `cfl` is the larger of the two directions, and not their sum.
  bool cfl_by_direction = false;
  int steps_at_once = 1;
  /// A factor on the CFL number of a cell along one axis, if the method needs one.
  double (*cfl_factor)(const GridAxis&, int cell) = nullptr;
  /// The method's update, if that is not by the differences of its fluxes.
  decltype(&make_nt) staggered = nullptr;
  /// Whether incompressible flow carries the plain mean of two cells, with no limiter.
  bool keeps_energy = false;
  Advice advice{};

  bool is_one_step() const { return integrator.empty(); }
  /// The method's fluxes, with the shock and positivity guards and the fluxes of the scalars.
  std::unique_ptr<FluxScheme> fluxes_of(const Grid& grid, const System& system,
                                        const SchemeOptions& options) const;
};

/// The values of `scheme.method`. The first is the default.
const std::vector<MethodEntry>& method_table();

/// The entry for a name that is in the table.
const MethodEntry& method_entry(std::string_view name);

}  // namespace slipline
