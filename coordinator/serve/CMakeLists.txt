treesolve_library(
  USES common/base common/daemon common/transport/grpc common/transport/tls coordinator/estimation
       coordinator/live coordinator/model coordinator/outlets coordinator/recovery
  LIBRARIES fmt::fmt gRPC::grpc++ protobuf::libprotobuf treesolve_coordinator_proto)
