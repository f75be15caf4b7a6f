treesolve_library(
  USES common/base common/io common/model common/rounds common/transport node/linalg node/rounds
       node/store/edit
  LIBRARIES fmt::fmt)
