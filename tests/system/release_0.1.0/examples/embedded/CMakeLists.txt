cmake_minimum_required(VERSION 3.21)
project(embedded LANGUAGES CXX)

find_package(slipline 0.1 REQUIRED)
add_executable(embedded embedded.cpp)
target_link_libraries(embedded PRIVATE slipline::slipline)
