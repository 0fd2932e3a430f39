# find_package(ParaView) wants the development files of Qt, Boost and much else, so find the few
# libraries directly. ParaView_ROOT or CMAKE_PREFIX_PATH points at a ParaView of your own.
cmake_path(CONVERT "$ENV{CMAKE_PREFIX_PATH}" TO_CMAKE_PATH_LIST from_modules)
set(folders)
foreach(prefix IN LISTS ParaView_ROOT CMAKE_PREFIX_PATH from_modules CMAKE_SYSTEM_PREFIX_PATH)
  cmake_path(ABSOLUTE_PATH prefix NORMALIZE)
  file(GLOB found RELATIVE ${prefix}/include ${prefix}/include/paraview-[0-9]*)
  list(SORT found COMPARE NATURAL ORDER DESCENDING)
  list(APPEND folders ${found})
endforeach()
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

add_insitu_module(slipline_catalyst)
target_include_directories(slipline_catalyst SYSTEM PRIVATE ${PARAVIEW_INCLUDE_DIR})
target_link_libraries(slipline_catalyst PRIVATE ${libraries} Python3::Python)
