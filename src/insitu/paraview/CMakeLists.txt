# find_package(ParaView) wants the development files of Qt, Boost and much else, so find the few
# libraries directly. ParaView_ROOT or CMAKE_PREFIX_PATH points at a ParaView of your own.
set(versions 5.13 5.12 5.11)
list(TRANSFORM versions PREPEND paraview- OUTPUT_VARIABLE folders)
find_path(PARAVIEW_INCLUDE_DIR vtkCPPythonScriptV2Helper.h HINTS ${ParaView_ROOT}/include
          PATH_SUFFIXES ${folders})
if(NOT PARAVIEW_INCLUDE_DIR)
  message(STATUS "No ParaView headers were found: Catalyst is left out")
  return()
endif()
string(REGEX MATCH "[0-9]+\\.[0-9]+$" version ${PARAVIEW_INCLUDE_DIR})

# It must be the Python that ParaView was built with, which is usually installed beside it.
if(NOT Python3_ROOT_DIR)
  get_filename_component(Python3_ROOT_DIR ${PARAVIEW_INCLUDE_DIR}/../.. ABSOLUTE)
endif()
find_package(Python3 COMPONENTS Interpreter Development.Embed)
if(NOT Python3_FOUND)
  message(STATUS "No Python library was found: Catalyst is left out")
  return()
endif()

set(libraries)
foreach(name PVCatalyst PVPythonCatalyst PythonInterpreter ParallelMPI CommonDataModel CommonCore sys
             WrappingPythonCore${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR})
  find_library(PARAVIEW_${name} vtk${name}-pv${version}
               HINTS ${PARAVIEW_INCLUDE_DIR}/../../lib ${PARAVIEW_INCLUDE_DIR}/../../lib64)
  if(NOT PARAVIEW_${name})
    message(STATUS "ParaView has no vtk${name}: Catalyst is left out")
    return()
  endif()
  list(APPEND libraries ${PARAVIEW_${name}})
endforeach()

add_library(slipline_catalyst MODULE adaptor.cpp)
set_target_properties(slipline_catalyst PROPERTIES
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/slipline)
target_compile_features(slipline_catalyst PRIVATE cxx_std_20)
target_include_directories(slipline_catalyst PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(slipline_catalyst SYSTEM PRIVATE ${PARAVIEW_INCLUDE_DIR})
target_link_libraries(slipline_catalyst PRIVATE ${libraries} MPI::MPI_CXX Python3::Python)
