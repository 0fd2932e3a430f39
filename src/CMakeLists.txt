set(build_info ${CMAKE_CURRENT_BINARY_DIR}/generated/build_info.hpp)
add_custom_target(slipline_build_info
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DHEADER=${build_info} -P ${PROJECT_SOURCE_DIR}/cmake/BuildInfo.cmake
  BYPRODUCTS ${build_info})

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/cli/[^/]*$")
add_library(slipline_core STATIC ${sources})
add_dependencies(slipline_core slipline_build_info)
target_include_directories(slipline_core
  PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR}
  PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(slipline_core
  PUBLIC slipline_flags xsimd fmt::fmt MPI::MPI_CXX PkgConfig::PETSC
  PRIVATE HDF5::HDF5 Iconv::Iconv muparser::muparser nlohmann_json::nlohmann_json
          tomlplusplus::tomlplusplus LAPACK::LAPACK)
if(TARGET PkgConfig::FFTW)
  target_link_libraries(slipline_core PRIVATE PkgConfig::FFTW)
  target_compile_definitions(slipline_core PRIVATE SLIPLINE_HAS_FFTW)
endif()

# Code that runs once a run compiles in half the time without the optimiser's best.
file(GLOB cold_sources CONFIGURE_DEPENDS case/*.cpp cli/*.cpp output/*.cpp run/*.cpp)
list(FILTER cold_sources EXCLUDE REGEX "/(expression|read_fields)\\.cpp$")
set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

add_executable(slipline cli/arguments.cpp cli/main.cpp)
target_link_libraries(slipline PRIVATE slipline_core CLI11::CLI11)
