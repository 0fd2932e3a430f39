#include "io/output/grid_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "io/output/checksum.hpp"
#include "io/output/files.hpp"
#include "io/output/hdf5.hpp"

namespace slipline {
namespace {

namespace fs = std::filesystem;
using hdf5::check;
using hdf5::Handle;

/// In the order of a dataset: y, then x.
std::array<hsize_t, 2> shape_of(int x, int y) {
  return {static_cast<hsize_t>(y), static_cast<hsize_t>(x)};
}

/// Claims disk space now. A full disk is then one error on one rank, and not a failure inside a
/// collective write, which HDF5 and MPI-IO do not all survive.
void reserve(const fs::path& path, [[maybe_unused]] std::int64_t bytes) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) throw io_failure("{}", std::strerror(errno));
#ifdef __linux__
  // Not posix_fallocate, which writes every block where a file system cannot reserve.
  const int error = fallocate(descriptor, 0, 0, bytes) == 0 ? 0 : errno;
#else
  const int error = 0;
#endif
  close(descriptor);
  if (error == ENOSPC || error == EDQUOT || error == EFBIG) {
    throw io_failure("{}", std::strerror(error));
  }
}

/// Everything but the cells' values. One rank writes the skeleton, since parallel HDF5 does not
/// promise to write strings of variable length.
void write_skeleton(const Mesh& mesh, const fs::path& path, const Attributes& attributes,
                    NamedArrays arrays, const Names& datasets, bool single) {
  std::int64_t bytes =
      65536 + ((single ? 4 : 8) * mesh.cells() + 1024) * static_cast<std::int64_t>(datasets.size());
  for (const Axis axis : both_axes) arrays[name(axis)] = mesh[axis].faces();
  for (const auto& array : arrays) bytes += 1024 + 8 * std::ssize(array.second);
  for (const auto& [name, value] : attributes) {
    if (const auto* text = std::get_if<std::string>(&value)) bytes += std::ssize(*text);
  }
  reserve(path, bytes);

  Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, hdf5::file_access().get()));
  for (const auto& attribute : attributes) {
    std::visit([&](const auto& value) { hdf5::write_attribute(file, attribute.first, value); },
               attribute.second);
  }
  for (const auto& [place, values] : arrays) {
    const Handle dataset = hdf5::create_dataset(file, place, std::array{hsize_t{values.size()}});
    check(H5Dwrite(dataset.get(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  }
  for (const std::string& dataset : datasets) {
    hdf5::create_dataset(file, dataset, shape_of(mesh.x.cells(), mesh.y.cells()), single);
  }
  file.close();
  reserve(path, static_cast<std::int64_t>(fs::file_size(path)));  // H5Fcreate freed it
}

Handle open_together(const Communicator& comm, const fs::path& path, unsigned mode) {
  Handle file;
  comm.agree([&] {
    const Handle access = hdf5::file_access();
    // MPI-IO costs a lone rank time and memory, for no gain.
    if (comm.size() > 1) check(H5Pset_fapl_mpio(access.get(), comm.get(), MPI_INFO_NULL));
    file = Handle(H5Fopen(path.c_str(), mode, access.get()));
  });
  return file;
}

/// This rank's part of a dataset, for one collective transfer.
struct Block {
  Block(const Grid& grid, const Handle& file, const std::string& path)
      : dataset(H5Dopen2(file.get(), path.c_str(), H5P_DEFAULT)),
        in_file(H5Dget_space(dataset.get())),
        transfer(H5Pcreate(H5P_DATASET_XFER)) {
    const auto start = shape_of(grid.block().x.begin, grid.block().y.begin);
    const auto count = shape_of(grid.cells(Axis::x), grid.cells(Axis::y));
    in_memory = Handle(H5Screate_simple(2, count.data(), nullptr));
    const std::size_t skipped = hdf5::shape(dataset).size() == 1 ? 1 : 0;  // a plain 1D array
    check(H5Sselect_hyperslab(in_file.get(), H5S_SELECT_SET, &start.at(skipped), nullptr,
                              &count.at(skipped), nullptr));
    if (grid.comm().size() > 1) check(H5Pset_dxpl_mpio(transfer.get(), H5FD_MPIO_COLLECTIVE));
  }

  Handle dataset;
  Handle in_file;
  Handle transfer;
  Handle in_memory;
};

/// Opens the file on all ranks, and calls `transfer(k, block, buffer)` for each dataset.
template <class Transfer>
void each_block(const Grid& grid, const fs::path& path, unsigned mode, const Names& datasets,
                Transfer transfer) {
  std::vector<double> values(grid.cells());
  Handle file = open_together(grid.comm(), path, mode);
  try {
    for (std::size_t k = 0; k < datasets.size(); ++k) {
      std::optional<Block> block;  // every rank needs one before the collective transfer
      grid.comm().agree([&] { block.emplace(grid, file, datasets[k]); });
      if (block) transfer(k, *block, values);
    }
  } catch (const Error&) {
    throw;
  } catch (...) {  // perhaps on this rank alone, where the collective close would hang
    if (grid.comm().size() > 1) file.abandon();
    throw;
  }
  grid.comm().agree([&] { file.close(); });
}

std::vector<float> in_single_precision(const std::string& dataset, std::span<const double> values) {
  for (const double value : values) {
    if (abs(value) <= std::numeric_limits<float>::max()) continue;
    throw numerical_failure(
        "output.precision: /{} has the value {:.6g}, which single precision cannot hold", dataset,
        value);
  }
  return {values.begin(), values.end()};
}

/// If HDF5 converted the values, it would give up the collective write.
void write_blocks(const Grid& grid, const fs::path& path, const Names& datasets,
                  const BlockVisitor& source, bool single) {
  each_block(
      grid, path, H5F_ACC_RDWR, datasets,
      [&](std::size_t k, const Block& block, std::span<double> values) {
        source(k, values);
        std::vector<float> narrow;
        if (single) grid.comm().agree([&] { narrow = in_single_precision(datasets[k], values); });
        const void* data = single ? static_cast<void*>(narrow.data()) : values.data();
        grid.comm().agree([&] {
          check(H5Dwrite(block.dataset.get(), single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE,
                         block.in_memory.get(), block.in_file.get(), block.transfer.get(), data));
        });
      });
}

}  // namespace

void write_grid_file(const Grid& grid, const fs::path& path, const Attributes& attributes,
                     const Names& datasets, const BlockVisitor& source, Checksummed checksummed,
                     Precision precision, const NamedArrays& arrays) {
  const bool single = precision == Precision::single;
  const hdf5::QuietErrors quiet;
  const fs::path partial = partial_name(path);
  try {
    grid.comm().on_root(
        [&] { write_skeleton(grid.mesh(), partial, attributes, arrays, datasets, single); });
    write_blocks(grid, partial, datasets, source, single);
    // Each node has its own write cache. publish() flushes the root's.
    grid.comm().agree([&] {
      if (!grid.comm().is_root()) sync_to_disk(partial);
    });
    if (checksummed == Checksummed::yes) append_checksum(grid.comm(), partial);
  } catch (const Error& error) {
    std::error_code ignored;
    if (grid.comm().is_root()) fs::remove(partial, ignored);
    if (error.status() != ExitStatus::io_failure) throw;
    throw io_failure("cannot write {}: {}", path.string(), error.what());
  }
  grid.comm().on_root([&] { publish(path); });
}

void read_grid_file(const Grid& grid, const fs::path& path, const Names& datasets,
                    const BlockVisitor& sink) {
  const hdf5::QuietErrors quiet;
  try {
    each_block(grid, path, H5F_ACC_RDONLY, datasets,
               [&](std::size_t k, const Block& block, std::span<double> values) {
                 grid.comm().agree([&] {
                   check(H5Dread(block.dataset.get(), H5T_NATIVE_DOUBLE, block.in_memory.get(),
                                 block.in_file.get(), block.transfer.get(), values.data()));
                 });
                 sink(k, values);
               });
  } catch (const Error& error) {
    throw io_failure("cannot read {}: {}", path.string(), error.what());
  }
}

}  // namespace slipline
