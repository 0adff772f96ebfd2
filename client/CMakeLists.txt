file(GLOB sources CONFIGURE_DEPENDS *.cc stream/*.cc)
list(FILTER sources EXCLUDE REGEX "/main.cc$")
add_library(barkprint_client ${sources})
target_compile_definitions(barkprint_client PRIVATE BARKPRINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(barkprint_client
  PUBLIC barkprint_audio barkprint_describe barkprint_fingerprint barkprint_proto nlohmann_json::nlohmann_json
  PRIVATE PkgConfig::GRPC CLI11::CLI11 date::date-tz)

add_subdirectory(console)

add_executable(barkprint main.cc)
target_link_libraries(barkprint PRIVATE barkprint_client)
