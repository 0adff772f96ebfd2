set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

add_library(bench_music music.cc)
target_link_libraries(bench_music PUBLIC barkprint_client barkprint_search)

file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
list(REMOVE_ITEM programs music.cc kernels.cc)
list(TRANSFORM programs REPLACE "[.]cc$" "")
foreach(name ${programs})
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PRIVATE bench_music)
endforeach()

find_package(benchmark REQUIRED)
add_executable(kernels kernels.cc)
# The scalar forms must stay scalar. They may still count bits with the processor's instruction.
target_compile_options(kernels PRIVATE -fno-tree-vectorize)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  target_compile_options(kernels PRIVATE -mpopcnt)
endif()
target_link_libraries(kernels PRIVATE barkprint_search faiss benchmark::benchmark)
