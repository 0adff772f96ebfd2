set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

add_library(bench_music music.cc)
target_link_libraries(bench_music PUBLIC barkprint_client barkprint_search)

add_executable(false_alarms false_alarms.cc)
target_link_libraries(false_alarms PRIVATE bench_music)
