set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

add_library(bench_music support/music.cc)
target_link_libraries(bench_music PUBLIC client_cli barkprint_search barkprint_store)

file(GLOB programs CONFIGURE_DEPENDS accuracy/*.cc papers/*.cc speed/*.cc)
list(FILTER programs EXCLUDE REGEX "/kernels.cc$")
foreach(source ${programs})
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE bench_music)
endforeach()

find_package(benchmark REQUIRED)
add_executable(kernels speed/kernels.cc)
# The scalar forms must stay scalar. They may still count bits with the processor's instruction.
target_compile_options(kernels PRIVATE -fno-tree-vectorize)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  target_compile_options(kernels PRIVATE -mpopcnt)
endif()
target_link_libraries(kernels PRIVATE barkprint_search faiss benchmark::benchmark)
