# Generated code is held to neither our warnings nor our lint, so it is included as a system header.
function(treesolve_proto_library name file)
  set(stem ${CMAKE_CURRENT_BINARY_DIR}/treesolve/v1/${file})
  add_custom_command(
    OUTPUT ${stem}.pb.cc ${stem}.pb.h ${stem}.grpc.pb.cc ${stem}.grpc.pb.h
    COMMAND protobuf::protoc --proto_path=${CMAKE_CURRENT_SOURCE_DIR}
            --cpp_out=${CMAKE_CURRENT_BINARY_DIR} --grpc_out=${CMAKE_CURRENT_BINARY_DIR}
            --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
            treesolve/v1/${file}.proto
    DEPENDS treesolve/v1/${file}.proto
    VERBATIM)
  add_library(${name} STATIC ${stem}.pb.cc ${stem}.grpc.pb.cc)
  target_include_directories(${name} SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name} PUBLIC gRPC::grpc++ protobuf::libprotobuf)
endfunction()

treesolve_proto_library(treesolve_proto node)
treesolve_proto_library(treesolve_coordinator_proto coordinator)
treesolve_proto_library(treesolve_state_proto state)
