/// HDF5 files of `/x`, `/y`, root attributes, and datasets of shape (ny, nx).
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <variant>

#include "base/text.hpp"
#include "mesh/grid.hpp"

namespace slipline {

using Attribute = std::variant<double, std::int64_t, std::string>;
using Attributes = std::map<std::string, Attribute>;

/// Collective: gives or takes this rank's cells of the k-th dataset, row by row.
using BlockVisitor = std::function<void(std::size_t k, std::span<double> values)>;

enum class Sealed { no, yes };
/// In the order of `output.precision`.
enum class Precision { full, single };

/// Collective. The file appears under its name only when it is whole.
void write_grid_file(const Grid& grid, const std::filesystem::path& path,
                     const Attributes& attributes, const Names& datasets,
                     const BlockVisitor& source, Sealed sealed = Sealed::no,
                     Precision precision = Precision::full);

/// Collective. The datasets must have the shape of the grid.
void read_grid_file(const Grid& grid, const std::filesystem::path& path, const Names& datasets,
                    const BlockVisitor& sink);

/// All of such a file but the cells' values.
struct GridFileHeader {
  Attributes attributes;                 ///< the single numbers and strings
  PerAxis<std::vector<double>> faces;    ///< empty where the file has none
  PerAxis<double> face_precision{0, 0};  ///< relative

  struct Dataset {
    std::vector<std::size_t> shape;
    std::string obstacle;  ///< why its values cannot be read, or nothing
    Precision precision;
  };
  std::map<std::string, Dataset> fields;  ///< those of `/fields`
  Names others;                           ///< the paths of all other datasets but the faces

  /// The attribute of that name if it is text, or else nothing.
  std::string text(const std::string& name) const;
  /// How its faces differ from those of `mesh`, naming both, or nothing.
  std::string compare_faces(const Mesh& mesh) const;
};

/// By the calling rank alone. Throws an Error with the bare reason if it cannot.
GridFileHeader read_header(const std::filesystem::path& path);

}  // namespace slipline
