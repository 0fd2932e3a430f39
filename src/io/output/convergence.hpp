#pragma once

#include <slipline/axis.hpp>

#include "io/output/summary.hpp"

namespace slipline {

/// The errors on one grid of a convergence study.
struct Resolution {
  PerAxis<int> cells;
  double h;  ///< the mean width along x, whatever the spacing (Zeng, appendix A)
  std::vector<FieldError> errors;
};

/// For a terminal: a block for each field, with each norm and its rate.
std::string convergence_table(const std::vector<Resolution>& study);

/// convergence.csv.
std::string convergence_csv(const std::vector<Resolution>& study);

}  // namespace slipline
