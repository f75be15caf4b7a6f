treesolve_library(
  USES common/base common/io common/model node/linalg node/store/edit
  LIBRARIES fmt::fmt treesolve_state_proto)
