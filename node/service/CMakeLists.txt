treesolve_library(
  USES common/base common/daemon common/rounds common/transport common/transport/grpc common/transport/tls
       node/join node/memory node/session node/store
  LIBRARIES fmt::fmt gRPC::grpc++ treesolve_proto)
