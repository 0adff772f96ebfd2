cmake_minimum_required(VERSION 3.22)
project(Barkprint VERSION 0.1.0 LANGUAGES C CXX)

option(BARKPRINT_TESTS "Build the tests and benchmarks" ON)
option(BARKPRINT_WERROR "Treat compiler warnings as errors" OFF)
option(BARKPRINT_FUZZ "Build the fuzzers, with Clang" OFF)
option(BARKPRINT_THREADS "Fit the programs for ThreadSanitizer" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/allocator.cmake)
include(cmake/embed.cmake)
include(cmake/folders.cmake)

add_subdirectory(proto)
add_subdirectory(core)
add_subdirectory(server)
add_subdirectory(client)

include(cmake/install.cmake)

if(BARKPRINT_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
