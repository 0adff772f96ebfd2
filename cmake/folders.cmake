# Makes the library NAME of the sources in FOLDER.
#
#   USES      our own libraries that it may use, with those that they use
#   PUBLIC    other libraries, whose headers its own headers include
#   PRIVATE   other libraries
#
# Static libraries are linked only in a program, where any symbol is found. So the includes are
# checked here: a file may include only from the folders that its library uses.
#
# A folder's names are in its own namespace, which is inline: a name that two folders define is then
# an error where both are seen, and never two definitions of one symbol. The installed folders are
# PLAIN, since programs know their names as barkprint::NAME.
function(barkprint_folder name folder)
  cmake_parse_arguments(ARG PLAIN "" "USES;PUBLIC;PRIVATE" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_library(${name} ${sources})
  target_link_libraries(${name} PUBLIC ${ARG_USES} ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})

  file(RELATIVE_PATH allowed ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  foreach(used ${ARG_USES})
    get_target_property(folders ${used} BARKPRINT_FOLDERS)
    list(APPEND allowed ${folders})
  endforeach()
  list(REMOVE_DUPLICATES allowed)
  set_target_properties(${name} PROPERTIES BARKPRINT_FOLDERS "${allowed}")

  set(namespace "barkprint::inline ${folder}")
  if(ARG_PLAIN)
    set(namespace barkprint)
  endif()
  set_target_properties(${name} PROPERTIES BARKPRINT_NAMESPACE "${namespace}")

  list(JOIN allowed "|" pattern)
  file(GLOB headers ${folder}/*.h)
  foreach(file ${sources} ${headers})
    file(STRINGS ${file} lines REGEX "^#include \"(core|server|client)/")
    list(FILTER lines EXCLUDE REGEX "\"(${pattern})/[^/]+\"")
    if(lines)
      message(SEND_ERROR "${file} reaches beyond the folders that ${name} uses: ${lines}")
    endif()
    file(STRINGS ${file} lines REGEX "^namespace ${namespace}( |::)")
    if(NOT lines)
      message(SEND_ERROR "${file} does not open the namespace ${namespace}")
    endif()
    # Highway includes such a file again for each instruction set.
    file(STRINGS ${file} lines REGEX "^#define HWY_TARGET_INCLUDE")
    if(lines)
      set_source_files_properties(${file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endfunction()
