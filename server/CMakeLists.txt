file(GLOB sources CONFIGURE_DEPENDS *.cc cluster/*.cc)
list(FILTER sources EXCLUDE REGEX "/main.cc$")
add_library(barkprint_server ${sources})
target_compile_definitions(barkprint_server PRIVATE BARKPRINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(barkprint_server
  PUBLIC barkprint_audio barkprint_describe barkprint_monitor barkprint_store spdlog::spdlog
  PRIVATE ${GRPC_REFLECTION} PkgConfig::GRPC CLI11::CLI11 prometheus-cpp::core
          PkgConfig::HTTPLIB PkgConfig::NATS OpenSSL::SSL nlohmann_json::nlohmann_json)

add_executable(barkprintd main.cc)
target_link_libraries(barkprintd PRIVATE barkprint_server)
