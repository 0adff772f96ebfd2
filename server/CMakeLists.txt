add_library(barkprint_server
  access.cc air_logger.cc audio_intake.cc call_reactor.cc catalog.cc catalog_methods.cc
  grpc_server.cc identify_methods.cc index_keeper.cc look_back_method.cc metrics.cc metrics_server.cc
  monitor_method.cc play_log.cc play_methods.cc rpc.cc settings.cc station_board.cc
  track_details.cc)
target_compile_definitions(barkprint_server PRIVATE BARKPRINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(barkprint_server
  PUBLIC barkprint_audio barkprint_monitor barkprint_store spdlog::spdlog
  PRIVATE ${GRPC_REFLECTION} PkgConfig::GRPC CLI11::CLI11 prometheus-cpp::core
          PkgConfig::HTTPLIB OpenSSL::Crypto)

add_executable(barkprintd main.cc)
target_link_libraries(barkprintd PRIVATE barkprint_server)
