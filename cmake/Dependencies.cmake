include(CheckSymbolExists)
include(CMakePushCheckState)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)

find_package(PkgConfig REQUIRED)
foreach(variable PETSC_DIR PETSC_ARCH)
  if(NOT DEFINED ${variable})
    set(${variable} "$ENV{${variable}}")
  endif()
endforeach()
if(PETSC_DIR)
  set(ENV{PKG_CONFIG_PATH}
      "${PETSC_DIR}/${PETSC_ARCH}/lib/pkgconfig:${PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
# Only its headers and libraries are wanted, not the flags that it was compiled with.
set_property(TARGET PkgConfig::PETSC PROPERTY INTERFACE_COMPILE_OPTIONS "")

cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_INCLUDES ${PETSC_INCLUDE_DIRS})
check_symbol_exists(PETSC_USE_COMPLEX petscconf.h PETSC_IS_COMPLEX)
check_symbol_exists(PETSC_USE_REAL_DOUBLE petscconf.h PETSC_IS_DOUBLE)
cmake_pop_check_state()
if(PETSC_IS_COMPLEX OR NOT PETSC_IS_DOUBLE)
  message(FATAL_ERROR "Slipline needs a PETSc with real, double-precision scalars, and the one in "
                      "${PETSC_PREFIX} has others. Delete ${CMAKE_BINARY_DIR}/CMakeCache.txt, "
                      "which remembers it, and point PETSC_DIR at a real, double-precision one.")
endif()

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL) # the name that HDF5 2 gives it
  message(FATAL_ERROR "Slipline needs parallel HDF5, and the one in ${HDF5_INCLUDE_DIRS} is "
                      "serial. Delete ${CMAKE_BINARY_DIR}/CMakeCache.txt, which remembers it, and "
                      "point HDF5_ROOT at one that was built with MPI.")
endif()

find_package(CLI11 2 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(tomlplusplus 3 REQUIRED)
find_package(xsimd REQUIRED)
# Debian's xsimd target asks for xtl, which only its complex numbers use, without finding it.
set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")

# The Poisson solver's dense transform. It should be the library that PETSc uses, and a tuned one.
find_package(LAPACK REQUIRED)

option(SLIPLINE_FFTW "Use FFTW (GPL) for the Poisson solver on uniform axes, if it is found" ON)
if(SLIPLINE_FFTW)
  pkg_search_module(FFTW IMPORTED_TARGET fftw3)
endif()
