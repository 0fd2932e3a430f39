#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "rows/system.hpp"
#include "schemes/flux_scheme.hpp"
#include "schemes/options.hpp"

namespace slipline {

struct MethodEntry {
  std::string name;
  std::string summary;
  int reach;  ///< layers of ghost cells
  double default_cfl;
  double stable_cfl;  ///< the linear stability limit
  std::function<std::unique_ptr<FluxScheme>(const Grid&, const System&, const SchemeOptions&)> make;
};

/// The values of `scheme.method`. The first is the default.
const std::vector<MethodEntry>& method_table();

/// The entry for a name that is in the table.
const MethodEntry& method_entry(std::string_view name);

}  // namespace slipline
