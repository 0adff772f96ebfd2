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
