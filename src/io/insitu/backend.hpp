/// What an in-situ module implements. A module is loaded on demand, and is all that Slipline knows
/// of ParaView. There is one module for ParaView's own libraries, and one for libcatalyst.
#pragma once

#include <mpi.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace slipline::insitu {

/// This rank's part of the grid, with a layer of ghost cells towards each neighbouring rank.
/// Extents are {first x, last x, first y, last y} of the global indices of faces.
struct Piece {
  std::array<int, 4> whole_extent;
  std::array<int, 4> owned_extent;
  std::array<int, 4> extent;
  std::vector<double> x;  ///< the faces within `extent`
  std::vector<double> y;

  /// VTK's marks for the cells of `extent`, row by row: 1 where another rank owns the cell.
  std::vector<std::uint8_t> ghost_marks() const {
    const auto [x0, x1, y0, y1] = owned_extent;
    std::vector<std::uint8_t> marks;
    for (int j = extent[2]; j < extent[3]; ++j) {
      for (int i = extent[0]; i < extent[1]; ++i) {
        marks.push_back(i >= x0 && i < x1 && j >= y0 && j < y1 ? 0 : 1);
      }
    }
    return marks;
  }
};

struct CellArray {
  std::string name;
  int components;
  std::vector<double> values;  ///< over the Piece's `extent`, row by row
};

/// A number of `[measure]`, which goes into the field data.
struct Number {
  std::string name;
  double value;
};

struct Moment {
  std::int64_t step;
  double time;
};

/// Every call is collective. A call that can fail returns the reason, or nothing.
class Backend {
 public:
  virtual ~Backend() = default;

  /// What the user should know of this back end, or nothing.
  virtual std::string notice() const { return {}; }
  /// The fields that scripts see from now on.
  virtual void set_fields(std::vector<CellArray> arrays, std::vector<Number> numbers) = 0;
  /// `script` is an index into Setup::scripts. Scripts are loaded in order.
  virtual std::string load(std::size_t script, Moment now) = 0;
  virtual bool wants_data(std::size_t script, Moment now) = 0;
  virtual std::string execute(std::size_t script, Moment now) = 0;
  virtual std::string finalize(std::size_t script) = 0;
};

struct Setup {
  MPI_Comm comm;
  Piece piece;
  std::vector<std::string> scripts;
  std::string helpers;  ///< the folder of the shipped scripts
};

/// The module's entry point, `slipline_insitu_create`. Called once in a process. Throws
/// std::runtime_error if the back end cannot start.
using Create = Backend*(const Setup& setup);

}  // namespace slipline::insitu
