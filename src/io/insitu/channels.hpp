/// The data that in-situ scripts see, as plain arrays.
#pragma once

#include <array>
#include <cstdint>

#include "base/text.hpp"
#include "io/output/history.hpp"
#include "mesh/halo.hpp"

namespace slipline::insitu {

/// A rank's part of the grid, with a layer of ghost cells towards each neighbouring rank. Extents
/// are {first x, last x, first y, last y} of the global indices of faces.
struct Piece {
  std::array<double, 4> domain;  ///< the places of the sides, in the order of an extent
  std::array<int, 4> whole_extent;
  std::array<int, 4> extent;
  std::vector<double> x;  ///< the faces within `extent`
  std::vector<double> y;
  /// VTK's marks, row by row: 1 where another rank owns the cell. Empty if there is no such cell.
  std::vector<std::uint8_t> ghosts;
};

struct CellArray {
  std::string name;
  int components;
  std::vector<double> values;
};

/// The straight pieces of all surfaces, one surface after the other. Every rank has them all.
struct Surfaces {
  struct Part {
    std::string name;
    std::size_t pieces;
    bool is_body;  ///< or else a side of the domain
  };

  std::vector<Part> parts;
  std::vector<double> ends;       ///< x, y and z of the start of each piece, and then of its end
  std::vector<CellArray> arrays;  ///< those of a snapshot, and `surface`, the index into `parts`
};

/// A column of history.csv.
struct Number {
  std::string name;
  double value;
};

struct Channels {
  Piece piece;
  std::vector<CellArray> arrays;  ///< over the piece's `extent`, row by row
  Surfaces surfaces;
  std::vector<Number> numbers;
  ParameterValues parameters{};
};

/// Fills Channels from a Frame.
class ChannelReader {
 public:
  ChannelReader(const Grid& grid, Names fields, HistoryColumns columns, Profile& profile);

  /// Collective. If `gathered`, the root gets the whole grid, and the other ranks none of it.
  Channels read(const Frame& frame, bool gathered);

 private:
  std::vector<double> with_ghosts(const std::vector<double>& owned, const Piece& piece);

  const Grid& grid_;
  Names fields_;
  HistoryColumns columns_;
  Halo halo_;
};

}  // namespace slipline::insitu
