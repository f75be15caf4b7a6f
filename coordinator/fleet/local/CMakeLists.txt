treesolve_library(
  USES common/base common/io coordinator/fleet/certs coordinator/model coordinator/topology
  LIBRARIES fmt::fmt)
