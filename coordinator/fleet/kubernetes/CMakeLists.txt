treesolve_library(
  USES common/base common/io common/model common/transport/tls coordinator/fleet/certs
       coordinator/fleet/containers coordinator/topology
  LIBRARIES OpenSSL::SSL fmt::fmt)
