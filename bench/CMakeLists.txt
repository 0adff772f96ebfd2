set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

add_library(bench_music music.cc)
target_link_libraries(bench_music PUBLIC barkprint_client barkprint_search)

foreach(name false_alarms pad_catalog)
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PRIVATE bench_music)
endforeach()
