#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <slipline/detail/system.hpp>
#include "methods/options.hpp"
#include "sweep/row_update.hpp"
#include "sweep/terms.hpp"

namespace slipline {

struct MethodEntry {
  std::string name;
  std::string summary;
  int reach;  ///< layers of ghost cells
  double default_cfl;
  double stable_cfl;  ///< the linear stability limit
  /// The default integrator; empty if the method is discrete in time, too.
  std::string integrator;
  std::function<std::unique_ptr<RowUpdate>(const Grid&, const System&, const SchemeOptions&,
                                           const Terms&)>
      make;
  /// Whether `cfl` is the larger of the two directions, and not their sum.
  bool cfl_by_direction = false;
  int steps_at_once = 1;
};

/// The values of `scheme.method`. The first is the default.
const std::vector<MethodEntry>& method_table();

/// The entry for a name that is in the table.
const MethodEntry& method_entry(std::string_view name);

}  // namespace slipline
