barkprint_folder(client_cli cli USES barkprint_base PRIVATE CLI11::CLI11)
target_compile_definitions(client_cli PRIVATE BARKPRINT_VERSION="${PROJECT_VERSION}")

barkprint_folder(client_output output
  USES client_cli PUBLIC barkprint_proto nlohmann_json::nlohmann_json PRIVATE ${XLSXWRITER})
barkprint_folder(client_input input
  USES client_output barkprint_describe barkprint_tags barkprint_watermark
  PRIVATE date::date-tz PkgConfig::XLSXREADING)
barkprint_folder(client_remote remote USES client_input PRIVATE PkgConfig::GRPC)
barkprint_folder(client_results results USES client_input)
barkprint_folder(client_pictures pictures USES client_results barkprint_pursuit)
barkprint_folder(client_airchecks airchecks USES client_output barkprint_audio PRIVATE PkgConfig::FFMPEG)
barkprint_folder(client_net net
  USES client_output barkprint_tags PRIVATE PkgConfig::CURL pugixml::pugixml PkgConfig::FFMPEG OpenSSL::Crypto ${CMAKE_DL_LIBS})
barkprint_folder(client_worker worker USES client_airchecks client_remote client_net PRIVATE PkgConfig::FFMPEG)
barkprint_folder(client_watch watch USES client_results client_remote client_net PRIVATE OpenSSL::Crypto)

barkprint_folder(client_billing billing
  USES client_pictures client_remote client_airchecks PRIVATE OpenSSL::Crypto)
set(billing ${CMAKE_CURRENT_SOURCE_DIR}/billing)
barkprint_embed(client_billing ProofStyle ${billing}/proof.css)
barkprint_embed(client_billing CueSheetForm ${billing}/forms/cue-sheet.form)
barkprint_embed(client_billing SoundExchangeForm ${billing}/forms/soundexchange.form)
barkprint_embed(client_billing SuisaForm ${billing}/forms/suisa.form)

add_subdirectory(gateway)
barkprint_folder(client_gateway gateway
  USES client_worker client_watch client_billing PRIVATE client_gateway_page PkgConfig::HTTPLIB OpenSSL::SSL)

barkprint_folder(client_commands commands USES client_gateway)

add_executable(barkprint main.cc)
target_link_libraries(barkprint PRIVATE client_commands)
