find_package(GTest REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_library(test_support support/signals.cc)
target_link_libraries(test_support
  PUBLIC barkprint_search barkprint_highway GTest::gmock GTest::gtest_main)

# One program, and one CTest test, for each folder.
add_custom_target(unit_tests)
function(barkprint_test folder)
  string(REPLACE "/" "_" name ${folder}_test)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cc)
  add_executable(${name} ${sources})
  target_compile_options(${name} PRIVATE -O1) # Builds in half the time.
  target_link_libraries(${name} PRIVATE test_support ${ARGN})
  add_dependencies(unit_tests ${name})
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
endfunction()

barkprint_test(client/input client_input PkgConfig::XLSXREADING)
barkprint_test(client/net client_net)
barkprint_test(client/results client_results)
barkprint_test(client/worker client_worker)
barkprint_test(core/audio barkprint_audio)
barkprint_test(core/base)
barkprint_test(core/compare)
barkprint_test(core/describe barkprint_describe)
barkprint_test(core/fingerprint)
barkprint_test(core/follow)
barkprint_test(core/index faiss)
barkprint_test(core/monitor barkprint_monitor)
barkprint_test(core/pursuit barkprint_pursuit)
barkprint_test(core/repeats barkprint_repeats)
barkprint_test(core/search)
barkprint_test(core/store barkprint_store)
barkprint_test(core/watermark barkprint_watermark)
barkprint_test(server/catalog server_catalog)
barkprint_test(server/cluster server_cluster)
barkprint_test(server/journal server_log RocksDB::rocksdb-shared)
barkprint_test(server/log server_log)
barkprint_test(server/rpc server_rpc)

add_executable(planted_race support/planted_race.cc)
add_library(grpc_thread_order OBJECT support/grpc_thread_order.cc)
if(BARKPRINT_THREADS)
  target_link_libraries(barkprint PRIVATE grpc_thread_order)
  target_link_libraries(barkprintd PRIVATE grpc_thread_order)
endif()

# Without libFuzzer they are only compiled, so that they are linted and do not rot. They name single
# sources of the two programs, whose libraries would bring all of gRPC's headers along.
function(barkprint_fuzzer name)
  cmake_parse_arguments(FUZZER "" "" "SOURCES;LIBRARIES" ${ARGN})
  if(BARKPRINT_FUZZ)
    list(TRANSFORM FUZZER_SOURCES PREPEND ${PROJECT_SOURCE_DIR}/)
    add_executable(${name}_fuzzer fuzz/${name}_fuzzer.cc ${FUZZER_SOURCES})
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name}_fuzzer OBJECT fuzz/${name}_fuzzer.cc)
    target_compile_options(${name}_fuzzer PRIVATE -O0)
  endif()
  target_link_libraries(${name}_fuzzer PRIVATE barkprint_base ${FUZZER_LIBRARIES})
endfunction()

barkprint_fuzzer(archive SOURCES client/output/archive.cc client/cli/output_file.cc LIBRARIES barkprint_proto)
barkprint_fuzzer(atoms LIBRARIES barkprint_pursuit)
barkprint_fuzzer(bpf LIBRARIES barkprint_fingerprint)
barkprint_fuzzer(message SOURCES server/api/audio_intake.cc server/rpc/budget_share.cc
                 LIBRARIES barkprint_describe barkprint_tags barkprint_monitor barkprint_proto)
barkprint_fuzzer(record LIBRARIES barkprint_store)
barkprint_fuzzer(stream SOURCES client/net/dash_manifest.cc client/net/hls_playlist.cc
                 client/net/link_playlist.cc client/net/url.cc
                 LIBRARIES barkprint_tags barkprint_proto PkgConfig::CURL pugixml::pugixml)
set(table_sources table csv_records xlsx_records xlsx_number zipped_xml sheet_values time_text)
list(TRANSFORM table_sources REPLACE "(.+)" "client/input/\\1.cc")
barkprint_fuzzer(table SOURCES ${table_sources} client/billing/form.cc client/cli/terminal.cc
                 client/results/track_rows.cc client/output/printer.cc client/output/csv_cell.cc
                 client/output/workbook.cc client/cli/interrupt.cc
                 LIBRARIES barkprint_proto ${XLSXWRITER} date::date-tz PkgConfig::XLSXREADING)
barkprint_fuzzer(token SOURCES server/rpc/access.cc)
target_link_libraries(token_fuzzer PRIVATE OpenSSL::Crypto)
