find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(slipline_tests ${unit_sources})
set_source_files_properties(unit/traffic_test.cpp waiting/nap.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(slipline_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(slipline_tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(slipline_tests PRIVATE slipline_core slipline_internals GTest::gtest rapidcheck)

add_library(traffic_counter MODULE traffic/counter.cpp)
target_compile_features(traffic_counter PRIVATE cxx_std_20)
target_link_libraries(traffic_counter PRIVATE MPI::MPI_CXX)

add_library(nap MODULE waiting/nap.cpp)

# Every test runs inside this script, which sets Open MPI up for one small machine.
set(on_one_machine ${PROJECT_SOURCE_DIR}/tools/local-mpi)

add_test(NAME unit COMMAND ${on_one_machine} $<TARGET_FILE:slipline_tests> --gtest_brief=1)
set(unit_tests unit)
foreach(ranks 2 3 4 6)
  add_test(NAME unit_on_${ranks}_ranks
           COMMAND ${on_one_machine} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                   $<TARGET_FILE:slipline_tests> --gtest_brief=1 --gtest_filter=*Parallel*)
  list(APPEND unit_tests unit_on_${ranks}_ranks)
endforeach()
set(samples 200)
if(SLIPLINE_SANITIZE) # each takes twenty times as long
  set(samples 50)
endif()
set_tests_properties(${unit_tests} PROPERTIES LABELS unit TIMEOUT 600
                     ENVIRONMENT "RC_PARAMS=seed=1 max_success=${samples}")
if(DEFINED ENV{CI})
  set_tests_properties(${unit_tests} PROPERTIES FAIL_REGULAR_EXPRESSION "\\[  SKIPPED \\]")
  if(NOT SLIPLINE_PYTHON_EXECUTABLE)
    message(FATAL_ERROR "In CI the tests of the programs must run, and they need Python")
  endif()
endif()

if(SLIPLINE_PYTHON_EXECUTABLE)
  file(GLOB system_tests CONFIGURE_DEPENDS system/test_*.py)
  if(SLIPLINE_LIBCATALYST)
    list(APPEND system_tests ${CMAKE_CURRENT_SOURCE_DIR}/system/libcatalyst.py)
  endif()
  foreach(file IN LISTS system_tests)
    cmake_path(GET file STEM name)
    add_test(NAME ${name} COMMAND ${on_one_machine} ${SLIPLINE_PYTHON_EXECUTABLE} -m pytest -q
                                  -p no:cacheprovider -m "not long" ${file})
    set_tests_properties(${name} PROPERTIES LABELS system TIMEOUT 900 ENVIRONMENT
      "SLIPLINE_BUILD=${PROJECT_BINARY_DIR};SLIPLINE_MPIEXEC=${MPIEXEC_EXECUTABLE}")
  endforeach()
  if(SLIPLINE_LIBCATALYST)
    set_property(TEST libcatalyst test_catalyst_loading APPEND PROPERTY ENVIRONMENT
                 SLIPLINE_LIBCATALYST=${SLIPLINE_LIBCATALYST})
  endif()
  set_tests_properties(test_fetch_content PROPERTIES LABELS rebuild)
  # The longest first, so that the others fill the time beside them.
  set(cost 100)
  foreach(name catalyst catalyst_bodies methods expressions python gases plot restart step bodies install scaling)
    set_tests_properties(test_${name} PROPERTIES COST ${cost})
    math(EXPR cost "${cost} - 1")
  endforeach()
endif()

# Tests run side by side, so a rank that waits must give up its core, and none may be tied to one.
get_directory_property(all_tests TESTS)
set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT OMPI_MCA_mpi_yield_when_idle=1
             OMPI_MCA_hwloc_base_binding_policy=none MPIR_CVAR_CH4_PROGRESS_THROTTLE=1
             MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT=32)
# OpenBLAS would start a thread for each core in every process, and those spin for a while.
set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT OPENBLAS_NUM_THREADS=1)
if(SLIPLINE_SANITIZE) # AddressSanitizer must be the first library, so nothing can be preloaded
  target_sources(slipline_tests PRIVATE waiting/nap.cpp)
  set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT SLIPLINE_FORK=0)
else()
  set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT LD_PRELOAD=$<TARGET_FILE:nap>)
endif()
