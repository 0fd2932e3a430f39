#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <slipline/detail/system.hpp>
#include "methods/stability.hpp"
#include "sweep/row_update.hpp"
#include "sweep/terms.hpp"

namespace slipline {

struct MethodEntry {
  std::string name;
  std::string summary;
  int reach;  ///< layers of ghost cells
  double default_cfl;
  StableCfl* stable_cfl;
  /// The numbers that it keeps for each column and each row, for the estimate of memory.
  struct {
    int uniform;
    int stretched;
  } tables;
  /// The default integrator; empty if the method is discrete in time, too.
  std::string integrator;
  std::function<std::unique_ptr<RowUpdate>(const Grid&, const System&, const SchemeOptions&,
                                           const Terms&)>
      make;
  /// Whether `cfl` is the larger of the two directions, and not their sum.
  bool cfl_by_direction = false;
  int steps_at_once = 1;
  /// A factor on the CFL number of a cell along one axis, if the method needs one.
  double (*stiffness)(const GridAxis&, int cell) = nullptr;
};

/// The values of `scheme.method`. The first is the default.
const std::vector<MethodEntry>& method_table();

/// The entry for a name that is in the table.
const MethodEntry& method_entry(std::string_view name);

}  // namespace slipline
