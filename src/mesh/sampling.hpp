#pragma once

#include <functional>

#include <slipline/detail/system.hpp>
#include "mesh/grid.hpp"

namespace slipline {

/// Some numbers as functions of position and time. It throws an Error where one is not physical.
struct PointFunction {
  std::function<void(double x, double y, double t, double* values)> evaluate;
  bool unsteady = false;
  /// As `evaluate`, at `n` points, and much faster. It writes no more than `n` values of each
  /// number. Only a function that is made of expressions has this form.
  std::function<void(const PerAxis<Coefficient>& place, double t, int n, Row values)>
      evaluate_row{};

  explicit operator bool() const { return static_cast<bool>(evaluate); }
};

/// Changes or checks the values of a PointFunction at one place and time.
using Completion = std::function<void(PerAxis<double> place, double t, double* values)>;

/// `function`, which gives `count` numbers, and then `complete`.
PointFunction completed(const PointFunction& function, int count, const Completion& complete);

/// Some numbers for each cell of the mesh, by global index.
using CellFunction = std::function<void(int i, int j, double* values)>;

enum class Sampling { center, average };

struct GaussPoint {
  PerAxis<double> offset;  ///< from the centre, in cell widths
  double weight;
};

/// Three along each axis: a rule for the mean over a cell that is exact to degree 5.
std::vector<GaussPoint> gauss_points(int dimensions);

/// The `count` values of `function` at time t, at cell centres or averaged over cells. With a
/// `law`, the values are its primitive state, and it is the conserved state that is averaged.
/// `shift` moves each cell by that many of its widths.
CellFunction sample(const Mesh& mesh, const PointFunction& function, int count, double t,
                    Sampling sampling, const System* law = nullptr, PerAxis<double> shift = {0, 0});

/// Sets the first `count` variables of `row`, this rank's row j.
void set_row(const Grid& grid, Row row, int j, int count, const CellFunction& function);

}  // namespace slipline
