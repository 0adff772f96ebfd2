add_library(barkprint_client
  command_line.cc connection.cc fingerprint_command.cc identify_command.cc ingest_command.cc
  inputs.cc interrupt.cc output_file.cc printer.cc sound_file.cc terminal.cc track_lookup.cc
  track_text.cc tracks_command.cc)
target_compile_definitions(barkprint_client PRIVATE BARKPRINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(barkprint_client
  PUBLIC barkprint_audio barkprint_fingerprint barkprint_proto nlohmann_json::nlohmann_json
  PRIVATE PkgConfig::GRPC CLI11::CLI11)

add_executable(barkprint main.cc)
target_link_libraries(barkprint PRIVATE barkprint_client)
