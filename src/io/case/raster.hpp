#pragma once

#include <filesystem>

#include "base/communicator.hpp"
#include "base/text.hpp"
#include "mesh/mesh.hpp"

namespace slipline {

/// Heights at the points of a rectilinear grid of their own.
struct Raster {
  /// Bilinear between the points, and level past the outermost.
  double at(PerAxis<double> place) const;

  PerAxis<std::vector<double>> points;  ///< increasing
  PerAxis<std::array<double, 2>> extent{};
  std::vector<double> heights;  ///< row by row, from the least y; NaN where there are no data
};

/// Whether `text` ends as the name of a file of heights does, and so is no expression.
bool names_a_raster(std::string_view text);

/// Collective. An HDF5 file, or an ESRI ASCII grid. An HDF5 file with no positions covers `mesh`.
/// `what` begins an error message.
Raster read_raster(const Communicator& comm, const std::filesystem::path& file, const Mesh& mesh,
                   const std::string& what, Names& notices);

}  // namespace slipline
