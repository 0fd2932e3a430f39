/// What an in-situ module implements. It is loaded on demand, and is all that Slipline knows of
/// ParaView; an adaptor for another API is another module with the same entry point.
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
};

struct CellArray {
  std::string name;
  int components;
  std::vector<double> values;  ///< over the Piece's `extent`, row by row
};

struct Moment {
  std::int64_t step;
  double time;
};

/// Every call is collective. One that can fail returns the reason, or nothing.
class Backend {
 public:
  virtual ~Backend() = default;

  /// The fields that scripts see from now on.
  virtual void set_fields(const std::vector<CellArray>& arrays) = 0;
  /// Scripts are numbered in the order of these calls.
  virtual std::string load(const std::string& script, Moment now) = 0;
  virtual bool wants_data(std::size_t script, Moment now) = 0;
  virtual std::string execute(std::size_t script, Moment now) = 0;
  virtual std::string finalize(std::size_t script) = 0;
};

/// The module's entry point, `slipline_insitu_create`. `helpers` is the folder of the shipped
/// scripts. It throws std::runtime_error if it cannot start.
using Create = Backend*(MPI_Comm comm, const Piece& piece, const std::string& helpers);

}  // namespace slipline::insitu
