/// HDF5 files of `/x`, `/y`, root attributes, and datasets of shape (ny, nx).
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <variant>

#include "base/named_arrays.hpp"
#include "base/text.hpp"
#include "mesh/grid.hpp"

namespace slipline {

using Attribute = std::variant<double, std::int64_t, std::string>;
using Attributes = std::map<std::string, Attribute>;

/// Collective: gives or takes this rank's cells of the k-th dataset, row by row.
using BlockVisitor = std::function<void(std::size_t k, std::span<double> values)>;

enum class Checksummed { no, yes };
/// In the order of `output.precision`.
enum class Precision { full, single };

/// Collective. The file appears under its name only when it is whole. The `arrays` go by their
/// paths.
void write_grid_file(const Grid& grid, const std::filesystem::path& path,
                     const Attributes& attributes, const Names& datasets,
                     const BlockVisitor& source, Checksummed checksummed = Checksummed::no,
                     Precision precision = Precision::full, const NamedArrays& arrays = {});

/// Collective. The datasets must have the shape of the grid.
void read_grid_file(const Grid& grid, const std::filesystem::path& path, const Names& datasets,
                    const BlockVisitor& sink);

/// Everything in a grid file but the cells' values.
struct GridFileHeader {
  Attributes attributes;                 ///< the single numbers and strings
  PerAxis<std::vector<double>> faces;    ///< empty where the file has none
  PerAxis<double> face_precision{0, 0};  ///< relative

  struct Dataset {
    std::vector<std::size_t> shape;
    std::string obstacle;  ///< why the values cannot be read, or nothing
    Precision precision;
  };
  std::map<std::string, Dataset> fields;  ///< the datasets in `/fields`
  Names others;                           ///< the paths of all other datasets but the faces

  /// The text attribute called `name`; empty if there is none.
  std::string text(const std::string& name) const;
  /// A message on how the file's faces differ from the mesh's; empty if the faces agree.
  std::string compare_faces(const Mesh& mesh) const;
};

/// Not collective. Throws an Error with the bare reason if the file cannot be read.
GridFileHeader read_header(const std::filesystem::path& path);

/// Not collective. Some cells of a dataset of any shape (ny, nx) or (nx), row by row.
std::vector<double> read_window(const std::filesystem::path& path, const std::string& name,
                                const Box& cells);

/// Not collective. The datasets of one dimension in a group, if the file has that, by their names.
NamedArrays read_arrays(const std::filesystem::path& path, const std::string& group);

}  // namespace slipline
