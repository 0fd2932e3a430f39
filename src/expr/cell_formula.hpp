#pragma once

#include <slipline/detail/row.hpp>

#include "expr/program.hpp"
#include "mesh/mesh.hpp"

namespace slipline {

/// Expressions of a cell: of its place and size, of the time, and of its fields.
struct CellFormula {
  /// The variables of its program. The fields follow.
  enum : std::size_t { x, y, t, dx, dy, first_field };

  static Reads reads_of(std::size_t variable) {
    return variable >= first_field           ? reads_fields
           : variable == t                   ? reads_t
           : variable == x || variable == dx ? reads_x
                                             : reads_y;
  }

  /// Those before the fields, for one cell of the mesh that is moved by `shift` widths.
  static std::array<Coefficient, first_field> variables_at(const Mesh& mesh, int i, int j,
                                                           double time,
                                                           PerAxis<double> shift = {0, 0}) {
    return {{{nullptr, mesh.x.position(i, shift.x)},
             {nullptr, mesh.y.position(j, shift.y)},
             {nullptr, time},
             {nullptr, mesh.x.width(i)},
             {nullptr, mesh.y.width(j)}}};
  }

  /// The one that gives a field as it is.
  static CellFormula of_field(const std::string& name);

  explicit operator bool() const { return !program.results.empty(); }
  int size() const { return static_cast<int>(program.results.size()); }
  bool is_unsteady() const { return (program.reads() & reads_t) != 0; }

  /// Adds to `into` its results at a point `offset` widths from the centre, and returns them.
  std::vector<int> include_moved(Program& into, PerAxis<double> offset) const;
  /// Its means over each cell by Gauss's rule, for which the fields keep their cell values.
  CellFormula averaged(int dimensions) const;
  /// Its largest parts that change with time and read no field. Where one is not finite it gives 0,
  /// as it may stand in a branch that is not taken.
  CellFormula given_parts() const;

  Program program;
  Names fields;  ///< those that it reads
  Names labels;  ///< where each result was written, for messages
};

}  // namespace slipline
