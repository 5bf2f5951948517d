cmake_minimum_required(VERSION 3.25)
project(tiernet VERSION 0.2.0 DESCRIPTION "An emulator of multi-tier caching networks" LANGUAGES C CXX)

option(TIERNET_TESTS "Build the tests and benchmarks" ON)
option(TIERNET_WERROR "Treat warnings as errors" OFF)
set(TIERNET_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

add_subdirectory(common)
add_subdirectory(proto)
add_subdirectory(node)
add_subdirectory(orchestrator)
add_subdirectory(packaging)

if(TIERNET_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
