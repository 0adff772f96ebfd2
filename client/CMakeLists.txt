barkprint_folder(client_output output
  USES barkprint_calendar
  PUBLIC barkprint_proto nlohmann_json::nlohmann_json
  PRIVATE ${XLSXWRITER} PkgConfig::XLSXREADING)
barkprint_folder(client_input input
  USES barkprint_calendar barkprint_sound barkprint_watermark
  PUBLIC barkprint_proto nlohmann_json::nlohmann_json
  PRIVATE date::date-tz PkgConfig::XLSXREADING)
barkprint_folder(client_remote remote
  USES barkprint_calendar PUBLIC barkprint_proto PRIVATE PkgConfig::GRPC)
barkprint_folder(client_airchecks airchecks USES barkprint_audio PRIVATE PkgConfig::FFMPEG)
barkprint_folder(client_net net
  USES barkprint_tags
  PUBLIC barkprint_proto
  PRIVATE PkgConfig::CURL pugixml::pugixml PkgConfig::FFMPEG OpenSSL::Crypto ${CMAKE_DL_LIBS})

barkprint_folder(client_delivery delivery
  USES client_input client_net PRIVATE PkgConfig::ARCHIVE pugixml::pugixml absl::strings)
barkprint_folder(client_results results USES client_output PRIVATE absl::strings)
barkprint_folder(client_pictures pictures
  USES client_results barkprint_fingerprint barkprint_pursuit)
barkprint_folder(client_watch watch
  USES client_results client_remote client_net PRIVATE OpenSSL::Crypto absl::strings)
barkprint_folder(client_billing billing
  USES client_input client_pictures client_remote client_airchecks PRIVATE absl::strings)
set(billing ${CMAKE_CURRENT_SOURCE_DIR}/billing)
barkprint_embed(client_billing ProofStyle ${billing}/proof.css)
barkprint_embed(client_billing CueSheetForm ${billing}/forms/cue-sheet.form)
barkprint_embed(client_billing SoundExchangeForm ${billing}/forms/soundexchange.form)
barkprint_embed(client_billing SuisaForm ${billing}/forms/suisa.form)

# The three ways in. None uses another.
barkprint_folder(client_worker worker
  USES client_airchecks client_input client_output client_remote client_net PRIVATE PkgConfig::FFMPEG)
add_subdirectory(gateway)
barkprint_folder(client_gateway gateway
  USES client_billing barkprint_http PRIVATE client_gateway_page absl::strings)
barkprint_folder(client_cli cli USES client_input client_output client_remote PRIVATE CLI11::CLI11)
target_compile_definitions(client_cli PRIVATE BARKPRINT_VERSION="${PROJECT_VERSION}")

barkprint_folder(client_commands commands
  USES client_cli client_delivery client_gateway client_watch client_worker PRIVATE absl::strings)

add_library(barkprint_c SHARED c/barkprint.cc)
set_target_properties(barkprint_c PROPERTIES
  OUTPUT_NAME barkprint SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_compile_definitions(barkprint_c PRIVATE BARKPRINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(barkprint_c PRIVATE barkprint_sound)
target_link_options(barkprint_c PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/c/exports.map")

add_executable(barkprint main.cc)
target_link_libraries(barkprint PRIVATE barkprint_allocator client_commands OpenSSL::Crypto)
