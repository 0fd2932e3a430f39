cmake_minimum_required(VERSION 3.21)
project(slipline VERSION 0.3.0 LANGUAGES C CXX) # FindHDF5 needs C

option(SLIPLINE_TESTS "Build the tests and the micro-benchmarks" OFF)
option(SLIPLINE_WERROR "Treat warnings as errors" OFF)
option(SLIPLINE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
# A wheel may be used on other machines than the one that builds it.
if(SKBUILD AND NOT DEFINED SLIPLINE_ARCH)
  execute_process(COMMAND getconf GNU_LIBC_VERSION OUTPUT_VARIABLE glibc ERROR_QUIET)
  execute_process(COMMAND grep -qw avx2 /proc/cpuinfo RESULT_VARIABLE lacks_avx2 ERROR_QUIET)
  string(REGEX MATCH "[0-9.]+" glibc "${glibc}")
  if(NOT lacks_avx2 AND glibc VERSION_GREATER_EQUAL 2.33)
    set(SLIPLINE_ARCH x86-64-v3 CACHE STRING "")
    set(SLIPLINE_FASTER_ARCH x86-64-v4 CACHE STRING "")
  endif()
endif()
set(SLIPLINE_ARCH native CACHE STRING "The value of -march, which sets the SIMD width")
set(SLIPLINE_FASTER_ARCH "" CACHE STRING
    "A level of glibc's hwcaps, such as x86-64-v4, for which a second library is installed")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON CACHE BOOL "Find libraries from modules once installed")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(APPLE)
  set(SLIPLINE_ORIGIN @loader_path)
else()
  set(SLIPLINE_ORIGIN $ORIGIN)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Compiler.cmake)

add_subdirectory(src)
add_subdirectory(python)
include(cmake/Install.cmake)

# The build folder has the layout of an installation, since the library finds its files that way.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/slipline)
foreach(folder cases catalyst)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/slipline/${folder}
       SYMBOLIC)
endforeach()

if(SLIPLINE_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
  # For the linters. The tests build the examples as a user would.
  add_library(slipline_examples OBJECT EXCLUDE_FROM_ALL examples/embedded/embedded.cpp
                                                        examples/shallow_water/shallow_water.cpp)
  target_link_libraries(slipline_examples PRIVATE slipline_core)
endif()
