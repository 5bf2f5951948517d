set(generated router.pb.cc control.pb.cc control.grpc.pb.cc files.pb.cc files.grpc.pb.cc)
set(protoc ${PROTOC} -I ${PROJECT_SOURCE_DIR})
add_custom_command(
  OUTPUT ${generated} router.pb.h control.pb.h control.grpc.pb.h files.pb.h files.grpc.pb.h
  COMMAND ${protoc} --cpp_out ${PROJECT_BINARY_DIR} proto/router.proto proto/control.proto
    proto/files.proto
  COMMAND ${protoc} --grpc_out ${PROJECT_BINARY_DIR} --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN}
    proto/control.proto proto/files.proto
  DEPENDS router.proto control.proto files.proto)

add_library(tiernet_proto STATIC ${generated})
add_library(tiernet::proto ALIAS tiernet_proto)
target_include_directories(tiernet_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}>)
target_link_libraries(tiernet_proto PUBLIC PkgConfig::grpc)
# The generated files reuse each other's static names, and no packet passes through them.
set_target_properties(tiernet_proto PROPERTIES UNITY_BUILD OFF)
target_compile_options(tiernet_proto PRIVATE -Og)
