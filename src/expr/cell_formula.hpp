#pragma once

#include <slipline/detail/row.hpp>

#include "expr/program.hpp"
#include "mesh/mesh.hpp"

namespace slipline {

/// Expressions of a cell: of its place and size, of the time, and of its fields.
struct CellFormula {
  /// The indices of the variables of `program`. The fields follow.
  enum : std::size_t { x, y, t, dx, dy, first_field };

  static Reads reads_of(std::size_t variable) {
    return variable >= first_field           ? reads_fields
           : variable == t                   ? reads_t
           : variable == x || variable == dx ? reads_x
                                             : reads_y;
  }

  /// The variables x, y, t, dx and dy of cell (i, j), at a point `shift` widths from the centre.
  static std::array<Coefficient, first_field> variables_at(const Mesh& mesh, int i, int j,
                                                           double time,
                                                           PerAxis<double> shift = {0, 0}) {
    return {{{nullptr, mesh.x.position(i, shift.x)},
             {nullptr, mesh.y.position(j, shift.y)},
             {nullptr, time},
             {nullptr, mesh.x.width(i)},
             {nullptr, mesh.y.width(j)}}};
  }

  /// The formula whose one result is the field `name`.
  static CellFormula of_field(const std::string& name);

  explicit operator bool() const { return !program.results.empty(); }
  int size() const { return static_cast<int>(program.results.size()); }
  bool is_unsteady() const { return (program.reads() & reads_t) != 0; }

  /// Adds to `into` the results at a point `offset` widths from the centre, and returns them.
  std::vector<int> include_moved(Program& into, PerAxis<double> offset) const;
  /// The means of the results over each cell, by Gauss's rule. Fields keep their cell values.
  CellFormula averaged(int dimensions) const;
  /// The largest parts that change with time and read no field. A part gives 0 where it is not
  /// finite, since it may stand in a branch that is not taken.
  CellFormula given_parts() const;

  Program program;
  Names fields;  ///< the fields that the program reads
  Names labels;  ///< where each result was written, for messages
  /// The last of `fields` stand for derivatives in space: of each of these, along its axis.
  std::vector<CellFormula> differentiated{};
  std::vector<Axis> along{};
};

}  // namespace slipline
