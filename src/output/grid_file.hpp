#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <variant>

#include "core/text.hpp"
#include "grid/grid.hpp"

namespace slipline {

using Attributes = std::map<std::string, std::variant<double, std::int64_t, std::string>>;

/// Collective: gives this rank's cells of the k-th dataset, row by row.
using BlockSource = std::function<void(std::size_t k, std::span<double> values)>;

/// Collectively writes an HDF5 file of `/x`, `/y`, root attributes, and `datasets` of shape
/// (ny, nx). It appears under its name only when it is whole.
void write_grid_file(const Grid& grid, const std::filesystem::path& path,
                     const Attributes& attributes, const Names& datasets,
                     const BlockSource& source);

}  // namespace slipline
