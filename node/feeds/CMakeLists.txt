treesolve_library(
  USES common/base common/daemon common/io common/model node/store
  LIBRARIES fmt::fmt)
