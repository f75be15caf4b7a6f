treesolve_library(
  USES common/base common/daemon common/io common/rounds common/transport/grpc common/transport/tcp
  LIBRARIES fmt::fmt gRPC::grpc++ treesolve_proto)
