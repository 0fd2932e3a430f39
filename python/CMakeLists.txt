option(SLIPLINE_PYTHON "Build the Python tools, if an interpreter has their modules" ON)
if(NOT SLIPLINE_PYTHON)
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

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/slipline/python)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/slipline
     ${PROJECT_BINARY_DIR}/share/slipline/python/slipline SYMBOLIC)
foreach(tool plot scale)
  configure_file(launcher.in ${PROJECT_BINARY_DIR}/bin/slipline-${tool} @ONLY
                 FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                  WORLD_READ WORLD_EXECUTE)
endforeach()
