barkprint_folder(server_observe observe
  USES barkprint_search
  PUBLIC spdlog::spdlog
  PRIVATE prometheus-cpp::core  nlohmann_json::nlohmann_json)
barkprint_folder(server_rpc rpc
  USES server_observe PUBLIC barkprint_proto PRIVATE ${GRPC_REFLECTION} PkgConfig::GRPC OpenSSL::SSL)
barkprint_folder(server_journal journal USES barkprint_store)
barkprint_folder(server_catalog catalog USES server_journal server_observe)
barkprint_folder(server_log log USES server_catalog barkprint_reports barkprint_monitor barkprint_repeats)
barkprint_folder(server_accounts accounts USES server_log)
barkprint_folder(server_cluster cluster
  USES server_log PRIVATE PkgConfig::NATS OpenSSL::SSL nlohmann_json::nlohmann_json)
barkprint_folder(server_shards shards USES server_cluster)
barkprint_folder(server_api api USES server_accounts server_rpc barkprint_describe barkprint_tags)

add_executable(barkprintd main.cc node.cc settings.cc)
target_link_libraries(barkprintd
  PRIVATE barkprint_allocator server_api server_shards barkprint_http CLI11::CLI11)
target_compile_definitions(server_api PUBLIC BARKPRINT_VERSION="${PROJECT_VERSION}")
