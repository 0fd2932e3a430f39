# catalyst_DIR or CMAKE_PREFIX_PATH points at libcatalyst. ParaView is needed only at run time.
find_package(catalyst QUIET)
if(NOT catalyst_FOUND)
  message(STATUS "No libcatalyst was found: Catalyst 2 is left out")
  return()
endif()

add_insitu_module(slipline_catalyst2)
target_link_libraries(slipline_catalyst2 PRIVATE catalyst::catalyst)
