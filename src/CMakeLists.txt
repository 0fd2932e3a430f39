set(build_info ${CMAKE_CURRENT_BINARY_DIR}/generated/build_info.hpp)
add_custom_target(slipline_build_info
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DHEADER=${build_info} -P ${PROJECT_SOURCE_DIR}/cmake/BuildInfo.cmake
  BYPRODUCTS ${build_info})

# A folder is one unity source, since parsing the SIMD and PETSc headers takes longer than
# compiling most files. Set SLIPLINE_UNITY=OFF to compile each file alone.
option(SLIPLINE_UNITY "Compile each folder as one source" ON)
set(library_sources app/cli/program.cpp app/cli/arguments.cpp)
foreach(folder base mesh mesh/bodies expr physics physics/laws physics/materials physics/typed physics/water
               physics/boundaries physics/bodies physics/terms physics/sources
               numerics/time numerics/sweep numerics/methods numerics/water numerics/poisson
               solvers/conservation solvers/incompressible io/analysis io/case io/output io/insitu
               app/run app/api)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(APPEND library_sources ${sources})
  string(REPLACE / _ group ${folder})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endforeach()
set_source_files_properties(app/cli/program.cpp PROPERTIES UNITY_GROUP app_api)
# CLI11 takes long to optimise, and runs once.
set_source_files_properties(app/cli/arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)

# libcatalyst is opened at run time. One that is found here serves if a ParaView brings none.
option(SLIPLINE_CATALYST "Look for ParaView and libcatalyst, for in-situ scripts" ON)
set(libcatalyst "")
if(SLIPLINE_CATALYST)
  find_package(catalyst QUIET)
endif()
if(catalyst_FOUND)
  get_target_property(libcatalyst catalyst::catalyst LOCATION)
endif()
set(SLIPLINE_LIBCATALYST ${libcatalyst} PARENT_SCOPE)
configure_file(io/insitu/found_libcatalyst.hpp.in generated/found_libcatalyst.hpp)

# What the headers in src/ need: for the library itself, its tests and its benchmarks.
add_library(slipline_internals INTERFACE)
target_include_directories(slipline_internals INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(slipline_internals INTERFACE fmt::fmt PkgConfig::PETSC)

# The library for one value of -march, in a `folder` of the installation.
function(add_slipline_library name arch folder)
  add_library(${name} SHARED ${library_sources})
  if(NOT SKBUILD) # a wheel cannot hold the link that goes with it
    set_target_properties(${name} PROPERTIES SOVERSION ${PROJECT_VERSION})
  endif()
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${SLIPLINE_UNITY} UNITY_BUILD_MODE GROUP
                        OUTPUT_NAME slipline LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  add_dependencies(${name} slipline_build_info)
  target_compile_definitions(${name} PRIVATE SLIPLINE_ARCH="${arch}" SLIPLINE_FOLDER="${folder}")
  target_include_directories(${name}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
  target_link_libraries(${name}
    PUBLIC slipline_flags xsimd MPI::MPI_CXX
    PRIVATE $<BUILD_INTERFACE:slipline_internals> CLI11::CLI11 HDF5::HDF5 Iconv::Iconv
            nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus LAPACK::LAPACK ${CMAKE_DL_LIBS})
  if(TARGET PkgConfig::FFTW)
    target_link_libraries(${name} PRIVATE PkgConfig::FFTW)
    target_compile_definitions(${name} PRIVATE SLIPLINE_HAS_FFTW)
  endif()
endfunction()

add_slipline_library(slipline_core "${SLIPLINE_ARCH}" lib)
add_library(slipline::slipline ALIAS slipline_core)
set_target_properties(slipline_core PROPERTIES EXPORT_NAME slipline)

# glibc's loader prefers this library on a CPU that can run it. Only the program and the Python module
# look in lib/slipline. A user's own law is compiled for one SIMD width, and must get slipline_core.
if(SLIPLINE_FASTER_ARCH)
  set(folder lib/slipline/glibc-hwcaps/${SLIPLINE_FASTER_ARCH})
  add_slipline_library(slipline_faster ${SLIPLINE_FASTER_ARCH} ${folder})
  set_target_properties(slipline_faster PROPERTIES FASTER_ARCH ON)
  slipline_tuning_for(${SLIPLINE_FASTER_ARCH} tuning)
  target_compile_options(slipline_faster PRIVATE ${tuning})
  install(TARGETS slipline_faster LIBRARY DESTINATION ${folder} NAMELINK_SKIP)
endif()

add_executable(slipline app/cli/main.cpp)
set_target_properties(slipline PROPERTIES INSTALL_RPATH
                      "${SLIPLINE_ORIGIN}/../lib/slipline;${SLIPLINE_ORIGIN}/../lib")
target_include_directories(slipline PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(slipline PRIVATE slipline_core)

if(SLIPLINE_CATALYST)
  add_subdirectory(io/insitu/paraview)
endif()
