treesolve_library(
  USES common/daemon common/model coordinator/model coordinator/views)
