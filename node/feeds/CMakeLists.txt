treesolve_library(
  USES common/base common/daemon common/io node/store
  LIBRARIES fmt::fmt)
