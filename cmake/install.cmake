# The component "programs" is for operators, and "library" for programmers.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME programs)
set(shared_folder ${CMAKE_INSTALL_DATADIR}/barkprint)
install(TARGETS barkprint barkprintd)
install(DIRECTORY deploy/systemd/ DESTINATION lib/systemd/system FILES_MATCHING PATTERN *.service)
install(FILES deploy/systemd/users.conf DESTINATION lib/sysusers.d RENAME barkprint.conf)
install(FILES deploy/systemd/server.env deploy/systemd/monitor.env deploy/systemd/worker.env
              deploy/systemd/watch.env deploy/prometheus/alerts.yml deploy/grafana/dashboard.json
        DESTINATION ${shared_folder})
install(DIRECTORY client/billing/forms DESTINATION ${shared_folder})
set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/barkprint)
install(FILES README.md CHANGELOG.md CONTRIBUTING.md DESTINATION ${doc_folder})
install(FILES deploy/debian/copyright DESTINATION ${doc_folder})
install(DIRECTORY docs DESTINATION ${doc_folder})

# Manual pages and completion come from the programs' --help. They are written while installing, so
# that a build needs neither Python nor a target for them.
install(CODE "set(write_manuals \"${PROJECT_SOURCE_DIR}/tools/write_manuals.py\")
              set(share \"${CMAKE_INSTALL_DATAROOTDIR}\")")
install(CODE [[
  cmake_path(ABSOLUTE_PATH share BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  execute_process(
    COMMAND python3 -B "${write_manuals}" "$ENV{DESTDIR}${share}" "$<TARGET_FILE:barkprint>"
            "$<TARGET_FILE:barkprintd>"
    OUTPUT_VARIABLE written OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\n" ";" written "${written}")
  list(TRANSFORM written PREPEND "${share}/")
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES ${written})
]])

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
set(header_folder ${CMAKE_INSTALL_INCLUDEDIR}/barkprint)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Barkprint)
foreach(name base highway audio fingerprint)
  set_target_properties(barkprint_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(barkprint_${name} INTERFACE $<INSTALL_INTERFACE:cxx_std_20>)
  install(TARGETS barkprint_${name} EXPORT Barkprint INCLUDES DESTINATION ${header_folder})
endforeach()
# The headers that docs/install.md promises, and what they include.
foreach(header audio/audio_reader audio/byte_source base/error fingerprint/bpf
               fingerprint/fingerprinter fingerprint/piece
               audio/audio_hash audio/demuxer audio/downmixer audio/ffmpeg audio/loss_meter
               audio/mono_converter base/cancel base/sha256)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES core/${header}.h DESTINATION ${header_folder}/core/${folder})
endforeach()
install(FILES client/c/barkprint.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
file(RELATIVE_PATH prefix_from_pkgconfig /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
configure_file(client/c/barkprint.pc.in barkprint.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/barkprint.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(TARGETS barkprint_c LIBRARY)
install(DIRECTORY proto/barkprint/v1 DESTINATION ${header_folder})
install(FILES deploy/debian/copyright DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libbarkprint-dev)
install(EXPORT Barkprint NAMESPACE Barkprint:: FILE BarkprintTargets.cmake
        DESTINATION ${config_folder})
configure_package_config_file(cmake/BarkprintConfig.cmake.in BarkprintConfig.cmake
  INSTALL_DESTINATION ${config_folder} PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(BarkprintConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/BarkprintConfig.cmake
              ${PROJECT_BINARY_DIR}/BarkprintConfigVersion.cmake
        DESTINATION ${config_folder})

include(cmake/package.cmake)
