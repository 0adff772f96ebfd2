file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} barkprint/*/*.proto)

add_library(barkprint_proto)
set_target_properties(barkprint_proto PROPERTIES UNITY_BUILD OFF) # Generated names would clash.
foreach(proto ${protos})
  string(REPLACE ".proto" ".pb" stem ${CMAKE_CURRENT_BINARY_DIR}/${proto})
  add_custom_command(
    OUTPUT ${stem}.cc ${stem}.h
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out ${CMAKE_CURRENT_BINARY_DIR}
            ${CMAKE_CURRENT_SOURCE_DIR}/${proto}
    DEPENDS ${protos})
  target_sources(barkprint_proto PRIVATE ${stem}.cc)
endforeach()
target_include_directories(barkprint_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(barkprint_proto PUBLIC protobuf::libprotobuf)

# gRPC's own stubs would bring its headers into every file that makes or answers a call.
set(stubs)
set(includes)
foreach(proto ${protos})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${proto})
  file(STRINGS ${proto} lines REGEX "^service |^  rpc ")
  string(REGEX REPLACE "stream |google\\.protobuf\\." "" lines "${lines}")
  foreach(line ${lines})
    if(line MATCHES "^service ([A-Za-z]+)")
      set(service ${CMAKE_MATCH_1})
      string(REPLACE ".proto" ".pb.h" header ${proto})
      string(APPEND includes "#include \"${header}\"\n")
    elseif(line MATCHES "rpc ([A-Za-z]+)\\(([A-Za-z]+)\\) returns \\(([A-Za-z]+)\\)")
      string(APPEND stubs "inline constexpr Stub<${CMAKE_MATCH_2}, ${CMAKE_MATCH_3}> k${CMAKE_MATCH_1}"
                          "{\"/barkprint.v1.${service}/${CMAKE_MATCH_1}\"};\n")
    endif()
  endforeach()
endforeach()
file(CONFIGURE OUTPUT barkprint/v1/stubs.h @ONLY CONTENT [[
#pragma once
@includes@#include "proto/stub.h"
namespace barkprint::v1 {
using google::protobuf::Empty;
@stubs@}
]])
