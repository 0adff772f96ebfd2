# Compiles FILE into TARGET as `std::string_view barkprint::FUNCTION()`.
function(barkprint_embed target function file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cc)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include <string_view>
namespace barkprint {
std::string_view @function@() {
  static constexpr char kBytes[] = "@bytes@";
  return {kBytes, sizeof(kBytes) - 1};
}
}
]])
  target_sources(${target} PRIVATE ${source})
endfunction()
