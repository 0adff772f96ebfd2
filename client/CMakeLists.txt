add_library(barkprint_client
  aircheck_command.cc command_line.cc connection.cc csv_table.cc fingerprint_command.cc
  identify_command.cc ingest_command.cc inputs.cc interrupt.cc manifest.cc monitor_command.cc
  output_file.cc printer.cc report_command.cc segment_printer.cc sound_file.cc stations_command.cc
  terminal.cc time_text.cc track_calls.cc track_text.cc tracks_command.cc
  stream/aircheck.cc stream/heard_audio.cc stream/live_clock.cc stream/outbox.cc stream/puller.cc
  stream/sender.cc stream/station.cc stream/station_list.cc)
target_compile_definitions(barkprint_client PRIVATE BARKPRINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(barkprint_client
  PUBLIC barkprint_audio barkprint_fingerprint barkprint_proto nlohmann_json::nlohmann_json
  PRIVATE PkgConfig::GRPC CLI11::CLI11 date::date-tz)

add_executable(barkprint main.cc)
target_link_libraries(barkprint PRIVATE barkprint_client)
