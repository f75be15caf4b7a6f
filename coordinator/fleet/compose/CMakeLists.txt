treesolve_library(
  USES common/base common/io coordinator/fleet/certs coordinator/fleet/containers
       coordinator/topology
  LIBRARIES fmt::fmt)
