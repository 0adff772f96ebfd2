find_package(GTest REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_library(test_support support/signals.cc)
target_link_libraries(test_support
  PUBLIC barkprint_search barkprint_highway GTest::gmock GTest::gtest_main)

# One program, and one CTest test, for each folder.
function(barkprint_test folder)
  string(REPLACE "/" "_" name ${folder}_test)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cc)
  if(NOT sources)
    return()
  endif()
  add_executable(${name} ${sources})
  target_compile_options(${name} PRIVATE -O1) # Builds in half the time.
  target_link_libraries(${name} PRIVATE test_support ${ARGN})
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
endfunction()

barkprint_test(client barkprint_client)
barkprint_test(core/audio barkprint_audio)
barkprint_test(core/base)
barkprint_test(core/describe barkprint_describe)
barkprint_test(core/fingerprint)
barkprint_test(core/monitor barkprint_monitor)
barkprint_test(core/search)
barkprint_test(core/store barkprint_store)
barkprint_test(server barkprint_server)

# Without libFuzzer they are only compiled, so that they are linted and do not rot.
function(barkprint_fuzzer name)
  if(BARKPRINT_FUZZ)
    add_executable(${name} fuzz/${name}.cc ${ARGN})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT fuzz/${name}.cc)
  endif()
  target_link_libraries(${name} PRIVATE barkprint_base)
endfunction()

set(client ${PROJECT_SOURCE_DIR}/client)
set(fingerprint ${PROJECT_SOURCE_DIR}/core/fingerprint)
barkprint_fuzzer(table_fuzzer ${client}/csv_table.cc ${client}/terminal.cc ${client}/interrupt.cc)
barkprint_fuzzer(bpf_fuzzer ${fingerprint}/bpf.cc ${fingerprint}/piece_codec.cc)
target_link_libraries(bpf_fuzzer PRIVATE ZLIB::ZLIB)
