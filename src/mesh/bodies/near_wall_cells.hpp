#pragma once

#include "base/profile.hpp"
#include "base/star_forest.hpp"
#include "mesh/cell_numbers.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {

/// The cells along the bodies, as a short list. Its core is the cut cells and those that touch
/// them: all whose faces the sweep would get wrong. Two more layers give the core its stencils. The
/// list is the same on every rank.
class NearWallCells {
 public:
  /// Another cell, in the gradient of one.
  struct Link {
    std::size_t cell;
    Point apart;   ///< between the two centroids
    Point weight;  ///< of the difference between the two values
  };

  struct Cell {
    CellIndex index;
    Point centroid;  ///< from its centre
    double volume;
    bool is_core;
    std::vector<Link> links{};  ///< none in the outer layer
  };

  /// The open part of a face of a core cell. Past a side of the domain there is no cell.
  struct Face {
    Axis normal;
    std::array<std::optional<std::size_t>, 2> cells;  ///< below and above it
    std::array<Point, 2> reach;                       ///< from their centroids to its middle
    double area;
    double share;  ///< of the whole face's area
  };

  /// The core reaches `radius` cells from the cut ones.
  NearWallCells(const Mesh& mesh, int radius);

  const std::vector<Cell>& cells() const { return cells_; }
  const std::vector<Face>& faces() const { return faces_; }
  std::size_t number_of(CellIndex cell) const { return numbers_.find(cell).value(); }

  /// The y of a cell's centroid: round an axis, the arm of its swirl.
  double radius_of(std::size_t cell) const {
    return mesh_.y.center(cells_[cell].index.y) + cells_[cell].centroid.y;
  }

  /// This rank's cells, or only those of the core, as neighbours in a row with their numbers.
  using Runs = std::vector<std::pair<Span, std::vector<std::size_t>>>;
  Runs own_runs(const Grid& grid, bool only_core) const;

 private:
  std::size_t add(CellIndex cell, bool is_core);
  void link(std::size_t number);
  void add_face(std::size_t number, SidePlace side);
  void add_detour(std::size_t number, const Detour& detour);

  const Mesh& mesh_;
  std::vector<Cell> cells_;
  std::vector<Face> faces_;
  CellNumbers numbers_;
  std::vector<std::size_t> by_rows_;
};

/// Some numbers for each cell of a NearWallCells, side by side so that a Batch takes several.
class NearWallValues {
 public:
  NearWallValues() = default;
  NearWallValues(std::size_t cells, int count)
      : count_(count),
        pitch_(static_cast<std::size_t>(round_up(count, lanes))),
        values_(cells * pitch_ + lanes) {}

  double* operator[](std::size_t cell) { return values_.data() + cell * pitch_; }
  const double* operator[](std::size_t cell) const { return values_.data() + cell * pitch_; }

  /// Collective. From now on, `exchange` brings this rank those of the `wanted` cells that others
  /// own.
  void subscribe(const Grid& grid, const NearWallCells& near_wall, const std::vector<bool>& wanted);
  void exchange(Profile& profile);

 private:
  int count_ = 0;
  std::size_t pitch_ = 0;
  std::vector<double> values_;
  std::optional<StarForest> forest_;
};

}  // namespace slipline
