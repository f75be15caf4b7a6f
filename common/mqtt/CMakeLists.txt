treesolve_library(
  USES common/base common/daemon common/io common/transport/grpc common/transport/tls
  LIBRARIES OpenSSL::SSL fmt::fmt mosquitto::mosquitto)
