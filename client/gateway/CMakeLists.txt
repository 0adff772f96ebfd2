# The page is bundled while CMake configures, since that is when files are embedded. A change to any
# of its files configures again.
find_program(ESBUILD esbuild REQUIRED)
find_path(NODE_MODULES d3-zoom/package.json PATHS /usr/share/nodejs /usr/lib/node_modules REQUIRED)
set(web ${CMAKE_CURRENT_SOURCE_DIR}/page)
file(GLOB_RECURSE web_files CONFIGURE_DEPENDS ${web}/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${web_files})
execute_process(
  COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=${NODE_MODULES}
          ${ESBUILD} script=${web}/main.ts style=${web}/styles/main.css --bundle --minify
          --target=es2020 --main-fields=module,main --log-level=warning
          --outdir=${CMAKE_CURRENT_BINARY_DIR}
  COMMAND_ERROR_IS_FATAL ANY)

add_library(client_gateway_page)
set_target_properties(client_gateway_page PROPERTIES BARKPRINT_NAMESPACE "barkprint::inline gateway")
barkprint_embed(client_gateway_page ConsolePage ${web}/index.html)
barkprint_embed(client_gateway_page OpenApiFile ${CMAKE_CURRENT_SOURCE_DIR}/openapi.json)
barkprint_embed(client_gateway_page ConsoleIcon ${web}/icon.svg)
barkprint_embed(client_gateway_page ConsoleScript ${CMAKE_CURRENT_BINARY_DIR}/script.js)
barkprint_embed(client_gateway_page ConsoleStyle ${CMAKE_CURRENT_BINARY_DIR}/style.css)
