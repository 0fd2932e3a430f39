option(SLIPLINE_PYTHON "Build the Python package and tools, if an interpreter has their modules" ON)
if(NOT SLIPLINE_PYTHON)
  return()
endif()

# The extension module, which lies in the package and finds the library from there.
function(add_extension destination to_library)
  pybind11_add_module(slipline_python NO_EXTRAS ${PROJECT_SOURCE_DIR}/src/app/python/module.cpp)
  target_link_libraries(slipline_python PRIVATE slipline_core slipline_internals)
  target_compile_options(slipline_python PRIVATE $<$<CONFIG:Release>:-O1>) # it only passes calls on
  set(library ${SLIPLINE_ORIGIN}/${to_library})
  set_target_properties(slipline_python PROPERTIES OUTPUT_NAME _core
                        INSTALL_RPATH "${library}/slipline;${library}"
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${destination})
  if(SLIPLINE_SANITIZE) # no Python can load it, but the linters need its flags
    set_target_properties(slipline_python PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
  install(TARGETS slipline_python LIBRARY DESTINATION ${destination})
endfunction()

# Under pip the installation prefix is the package's own folder, and pip installs the Python files.
if(SKBUILD)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 2.10 CONFIG REQUIRED)
  add_extension(. lib)
  install(PROGRAMS pip_launcher.py DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME slipline)
  return()
endif()

# The first python3 on PATH is often not the one that has the system's h5py.
string(REPLACE ":" ";" folders "$ENV{PATH}")
list(TRANSFORM folders APPEND /python3 OUTPUT_VARIABLE candidates)
foreach(candidate IN LISTS Python3_EXECUTABLE candidates)
  if(SLIPLINE_PYTHON_EXECUTABLE OR NOT EXISTS "${candidate}")
    continue()
  endif()
  execute_process(COMMAND ${candidate} -c "import h5py, matplotlib, numpy, tomllib"
                  RESULT_VARIABLE missing OUTPUT_QUIET ERROR_QUIET)
  if(NOT missing)
    set(SLIPLINE_PYTHON_EXECUTABLE ${candidate} CACHE FILEPATH "Runs the Python tools" FORCE)
  endif()
endforeach()
if(NOT SLIPLINE_PYTHON_EXECUTABLE)
  message(STATUS "No Python 3.11 or later has h5py and Matplotlib: the Python tools are left out")
  return()
endif()
message(STATUS "The Python tools use ${SLIPLINE_PYTHON_EXECUTABLE}")

# In the build folder the package is links to the source files, with the extension beside them.
set(package share/slipline/python/slipline)
if(IS_SYMLINK ${PROJECT_BINARY_DIR}/${package})
  file(REMOVE ${PROJECT_BINARY_DIR}/${package})
endif()
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${package})
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/slipline slipline/*.py*
     slipline/py.typed)
foreach(entry IN LISTS entries ITEMS plot scale)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/slipline/${entry}
       ${PROJECT_BINARY_DIR}/${package}/${entry} SYMBOLIC)
endforeach()
foreach(tool plot scale)
  configure_file(launcher.in ${PROJECT_BINARY_DIR}/bin/slipline-${tool} @ONLY
                 FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                  WORLD_READ WORLD_EXECUTE)
endforeach()

set(Python_EXECUTABLE ${SLIPLINE_PYTHON_EXECUTABLE})
find_package(Python COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG)
endif()
if(pybind11_FOUND)
  add_extension(${package} ../../../../lib)
else()
  message(STATUS "No pybind11, or no headers of Python: the package will only read output")
endif()
