#include "base/version.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <petscsys.h>

#include <array>
#include <slipline/simd.hpp>

#include "base/communicator.hpp"
#include "base/installation.hpp"
#include "build_info.hpp"

namespace slipline {

std::string version() {
  return SLIPLINE_VERSION;
}

std::string commit() {
  return SLIPLINE_COMMIT;
}

std::string describe_build() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> library{};
  int length = 0;
  check_mpi(MPI_Get_library_version(library.data(), &length));
  const std::string_view mpi(library.data());
  const bool is_linked = std::filesystem::exists(paraview_module());
  return fmt::format(
      "slipline {}\n"
      "commit: {}\n"
      "SIMD width: {} doubles ({})\n"
      "PETSc: {}.{}.{}\n"
      "HDF5: {}.{}.{} (parallel)\n"
      "MPI: {}\n"
      "Catalyst: {}\n",
      version(), commit(), lanes, Batch::arch_type::name(), PETSC_VERSION_MAJOR,
      PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR, H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE,
      mpi.substr(0, mpi.find_first_of(",\n")),
      is_linked ? "yes (ParaView, libcatalyst)" : "only through libcatalyst");
}

}  // namespace slipline
