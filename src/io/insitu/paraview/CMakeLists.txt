include(${PROJECT_SOURCE_DIR}/cmake/ParaView.cmake)
find_paraview()
if(NOT PARAVIEW_LIBRARIES)
  return()
endif()

add_library(slipline_catalyst MODULE adaptor.cpp)
set_target_properties(slipline_catalyst PROPERTIES
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/slipline)
target_compile_features(slipline_catalyst PRIVATE cxx_std_20)
target_include_directories(slipline_catalyst PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(slipline_catalyst SYSTEM PRIVATE ${PARAVIEW_INCLUDE_DIRS})
# Only the headers of MPI: the one MPI that the module brings along is then ParaView's, which
# Slipline compares with its own.
target_include_directories(slipline_catalyst SYSTEM PRIVATE ${MPI_CXX_INCLUDE_DIRS})
target_compile_definitions(slipline_catalyst PRIVATE ${MPI_CXX_COMPILE_DEFINITIONS})
target_link_libraries(slipline_catalyst PRIVATE ${PARAVIEW_LIBRARIES})
if(NOT APPLE) # the module calls VTK and Python only through what these libraries bring along
  target_link_options(slipline_catalyst PRIVATE LINKER:--no-as-needed)
else()
  target_link_options(slipline_catalyst PRIVATE LINKER:-undefined,dynamic_lookup)
endif()
install(TARGETS slipline_catalyst LIBRARY DESTINATION lib/slipline)
