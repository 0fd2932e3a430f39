find_package(benchmark)
if(benchmark_FOUND AND TARGET PkgConfig::FFTW)
  add_executable(slipline_micro micro.cpp)
  set_target_properties(slipline_micro PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(slipline_micro PRIVATE slipline_core slipline_internals benchmark::benchmark
                                               PkgConfig::FFTW)
endif()
