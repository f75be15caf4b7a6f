treesolve_library(
  USES common/base common/model common/transport coordinator/estimation coordinator/recovery coordinator/session)
