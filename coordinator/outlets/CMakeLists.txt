treesolve_library(
  USES common/base common/model coordinator/model coordinator/views)
