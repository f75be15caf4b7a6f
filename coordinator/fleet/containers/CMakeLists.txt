treesolve_library(
  USES common/base common/io common/model coordinator/fleet/certs coordinator/topology
  LIBRARIES fmt::fmt)
