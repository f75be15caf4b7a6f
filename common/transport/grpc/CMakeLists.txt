treesolve_library(
  USES common/base common/model common/rounds common/transport common/transport/tcp
       common/transport/tls
  LIBRARIES absl::synchronization fmt::fmt gRPC::grpc++ protobuf::libprotobuf treesolve_proto)
